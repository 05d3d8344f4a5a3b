"""What a user's study adds to its sweep: risks and what would lower them. Start at `plan`."""
