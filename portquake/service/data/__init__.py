"""Take data in: stage, preview, store and withdraw."""
