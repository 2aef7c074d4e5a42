"""Input that is legal but probably not meant. None follows from an error."""
