"""The methods that studies compare. Each is `method(network, rng, **settings) -> Outcome`."""
