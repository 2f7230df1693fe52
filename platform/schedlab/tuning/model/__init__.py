"""The model-based tuner: `method = "model"`."""
