"""What is shown of Knill's scheme: its reports, figures and exports, and its page."""
