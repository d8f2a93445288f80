"""The temporal fault tree as a shared graph, with the rewrites that keep its meaning."""
