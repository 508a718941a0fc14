"""Makes speech/_hearing/radio-adapter.npz; docs/training.md says how and why."""
