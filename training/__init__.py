"""Makes the two .npz files in speech/_hearing; docs/training.md says how and why."""
