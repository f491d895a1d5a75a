"""Tables of decimals in the layouts of CategoryData.jl and the AnyonWiki."""
