package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/dev/mutate/mutant"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// The trials. A mutant passes the corpus if it changes no byte or instant there, and the suite if no scenario fails.
const (
	corpusTrial = "corpus"
	suiteTrial  = "suite"
)

// check is a part of a trial, which the sound code passes.
type check struct {
	name   string
	passes func() bool
}

// serve says that it is ready, and then answers each line with a trial and a mutant by whether that mutant passes.
func serve() error {
	suite, err := conform.Load()
	if err != nil {
		return err
	}
	trials := map[string][]check{}
	for _, s := range suite {
		trials[suiteTrial] = append(trials[suiteTrial], check{s.Name, func() bool {
			return sim.Run(context.Background(), s, sim.Options{}).Count(expect.Failed) == 0
		}})
	}
	for i := range *cases {
		c := drawCase(*seed, uint64(i))
		var sound uint64
		mutant.Try(0, func() bool { sound = c.play(); return true })
		trials[corpusTrial] = append(trials[corpusTrial], check{fmt.Sprint("case ", i), func() bool { return c.play() == sound }})
	}
	for _, checks := range trials {
		if i := firstFailure(0, checks); i >= 0 {
			return fmt.Errorf("%s fails", checks[i].name)
		}
	}
	fmt.Println("ready")
	for {
		var trial string
		var n int
		if _, err := fmt.Scanln(&trial, &n); err != nil {
			return err
		}
		checks := trials[trial]
		i := firstFailure(n, checks)
		if i > 0 { // what finds one mutant is likely to find its neighbours, so it goes first
			found := checks[i]
			copy(checks[1:], checks[:i])
			checks[0] = found
		}
		fmt.Println(i < 0)
	}
}

func firstFailure(n int, checks []check) int {
	return slices.IndexFunc(checks, func(c check) bool { return !mutant.Try(n, c.passes) })
}
