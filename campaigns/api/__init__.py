"""The REST API. Serializers only parse and show; the save path and the review decide."""
