"""The controls above the tabs: the network, the two sides, the sliders and the colouring."""
