"""Networks: from the results of a campaign to adjusted coordinates."""
