"""A rating session under load, on both set-ups: python -m benchmarks.load [--seconds N]"""
