"""The methods of the hackathon report. docs/methods.md says how we read it."""
