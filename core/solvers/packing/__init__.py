"""The most basal area that can stand δ apart: a maximum-weight independent set on the graph of close pairs."""
