"""What officials, districts and labs are told about a plan."""
