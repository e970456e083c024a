"""What everything else is made of: fields, records, problems, results, units and words."""
