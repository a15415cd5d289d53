package sim

// ByClass returns options that run a small network as a large one is run.
func ByClass(o Options) Options {
	o.asIfLarge = true
	return o
}
