"""Each page's own charts and widgets. Chart builders return figures and draw nothing."""
