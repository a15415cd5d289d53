package sabp

// Vectors returns a message of every type.
func Vectors() (all []Message) {
	for _, v := range vectors {
		all = append(all, v.message)
	}
	return all
}
