package scenario

import (
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/pws"
)

// ParseStep reads one step that is to happen at once, on a network that has this core. No step names a file.
func ParseStep(n *Network, core pws.Optional[Core], data []byte) (*Step, error) {
	l := loader{network: n, core: core}
	if core.Present {
		l.sender = fromCBC
	}
	doc := form.Parse("step", data, &l.problems)
	if doc == nil {
		return nil, l.problems.Err()
	}
	f := form.Read[stepKeys](doc, scalars, "a step")
	if f.V.At.Given {
		f.V.At.Failf("this step happens at once; leave out at")
	}
	if f.V.Expect.Given {
		f.V.Expect.Failf("nothing judges this step; leave out expect")
	}
	if f.V.From.V == fromCBC && !core.Present {
		f.V.From.Failf("there is no CBC here")
		return nil, l.problems.Err()
	}
	step := l.step(f, 0)
	if err := l.problems.Err(); err != nil {
		return nil, err
	}
	return &step, nil
}
