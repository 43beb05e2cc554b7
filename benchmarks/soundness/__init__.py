"""Random claims, each judged by both roads: `python -m benchmarks.soundness`. See docs/soundness.md."""
