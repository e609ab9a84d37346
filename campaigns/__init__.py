"""What all methods share: campaigns, stations, instruments, the save path, review and jobs."""

from campaigns import moved

moved.install()
