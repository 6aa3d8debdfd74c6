"""What is shown of a user's own circuit: its reports and exports, and its page."""
