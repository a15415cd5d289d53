package scenario

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// umts is the dialect of UMTS.
type umts struct{ *loader }

func (umts) reasons() []string { return rnc.Reasons() }

// UMTSNetwork is what UMTS adds to a Network.
type UMTSNetwork struct {
	// RNC is nil if there are no service areas. Only a scenario's network may have those and no eNB.
	RNC *rnc.Network
}

type umtsNetworkKeys struct {
	ServiceAreas form.List[serviceAreaKeys] `key:"service_areas" most:"65535" doc:"the UMTS service areas of an RNC, as in [{lac: 1, sac: 2}]"`
	Capacity     form.Field[sabp.Bandwidth] `key:"capacity" max:"20480" doc:"the broadcast bandwidth of every service area, in bit/s; default 20480"`
	MaxMessages  form.Field[int]            `key:"max_messages" min:"1" max:"4096" doc:"how many messages a service area holds at once; default 256"`
}

func (umts) part(f form.Field[networkKeys], n *Network) (given, sound bool) {
	n.RNC = serviceAreas(f)
	return f.V.ServiceAreas.Given, n.RNC != nil || !f.V.ServiceAreas.Given
}

type serviceAreaKeys struct {
	LAC      form.Field[sabp.LAC]       `key:"lac,required" max:"65535" doc:"its location area code; not 0 or 65534"`
	SAC      form.Field[sabp.SAC]       `key:"sac,required" max:"65535" doc:"its service area code"`
	Count    form.Field[int]            `key:"count" min:"1" max:"65535" doc:"stand for this many areas, whose SACs count up from sac; default 1"`
	PLMN     form.Field[cells.PLMN]     `key:"plmn" doc:"its PLMN, if not the network's"`
	Capacity form.Field[sabp.Bandwidth] `key:"capacity" max:"20480" doc:"its broadcast bandwidth in bit/s, if not the network's; 0 is no broadcast channel"`
}

// LoadRNC is LoadNetwork for a network that must have service areas, and need have no eNB.
func LoadRNC(file string) (*Network, error) {
	n, err := new(loader).anyNetwork(file, nil)
	if err == nil && n.RNC == nil {
		return nil, fmt.Errorf("%s has no service areas; add service_areas: [{lac: 1, sac: 2}]", file)
	}
	return n, err
}

// serviceAreas returns nil if the network has none, or they have a mistake.
func serviceAreas(f form.Field[networkKeys]) *rnc.Network {
	k := &f.V
	switch {
	case !k.ServiceAreas.Given && f.OK && (k.Capacity.Given || k.MaxMessages.Given):
		f.Failf("capacity and max_messages are for service areas, and the network has no service_areas")
	case k.ServiceAreas.OK && len(k.ServiceAreas.V) == 0:
		k.ServiceAreas.Failf("the list is empty; name a service area, as in [{lac: 1, sac: 2}]")
	}
	n, sound := &rnc.Network{MaxMessages: k.MaxMessages.V, Lenient: k.Lenient.V}, k.ServiceAreas.OK && !k.PLMN.Unread()
	for _, entry := range k.ServiceAreas.V {
		a := entry.V
		if !entry.OK {
			continue
		}
		if !a.PLMN.Given && !k.PLMN.Given {
			f.Failf("the network needs plmn: the MCC and MNC, as in 001-01")
			return nil
		}
		area := rnc.Area{SAI: sabp.SAI{PLMN: a.PLMN.Or(k.PLMN.V), LAC: a.LAC.V, SAC: a.SAC.V}, Capacity: a.Capacity.Or(k.Capacity.Or(sabp.MaxBandwidth))}
		var err error
		if int(a.SAC.V)+a.Count.V > 1<<16 {
			err = fmt.Errorf("%d areas from SAC %d would go past SAC 65535", a.Count.V, a.SAC.V)
		}
		for i := 0; i < a.Count.Or(1) && err == nil; i++ {
			err = n.Add(area)
			area.SAI.SAC++
		}
		if err != nil {
			entry.Failf("%v", err)
			sound = false
		}
	}
	if !sound || len(n.Areas()) == 0 {
		return nil
	}
	return n
}
