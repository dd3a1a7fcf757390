"""Forms only ask and word things. The services hold the rules."""
