"""The model worked out plainly, one row at a time: for examples, `explain`, and as a yardstick."""
