"""What a plan costs, averaged over the doubt, and how sure a change is to pay."""
