"""Least-squares adjustment of networks. `adjustment.adjust` is the way in."""
