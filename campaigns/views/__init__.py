"""The pages. They ask and show; the save path and the review decide."""
