"""Runs of seeded faults and kills, with an audit of what each one lost."""
