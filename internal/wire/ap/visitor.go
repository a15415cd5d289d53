package ap

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

type mode uint8

const (
	encoding mode = iota
	decoding
	showing
)

// Spec is one row of a message's table of IEs.
type Spec struct {
	ID          ProtocolIEID
	Name        string
	Criticality Criticality
	Mandatory   bool
	Extension   bool
}

// Visitor walks a message's description. A description calls Begin, then names
// each IE in the order of the specification.
type Visitor struct {
	mode      mode
	options   Options
	unknown   *[]RawIE
	extension bool

	// Encoding.
	w       per.Writer
	counts  [2]per.Mark // where each container's count goes
	written [2]int
	pending int // the first unknown IE not yet written

	// Decoding.
	r      Reader
	fields []received
	next   int // just past the furthest field taken
	latest string
	gaps   []int // where mandatory IEs are missing
	report Report

	ids      uint64 // see survey
	distinct bool

	// Showing.
	nodes []Node
	specs []Spec
}

// visitors is only scratch memory. A Visitor escapes through the descriptions, and would cost an allocation a message.
var visitors = sync.Pool{New: func() any {
	v := new(Visitor)
	v.r = Reader{Reader: per.NewReader(per.Span{}, per.Aligned), decoding: v}
	return v
}}

func acquire(m mode, o Options) *Visitor {
	v := visitors.Get().(*Visitor)
	v.mode, v.options = m, o
	return v
}

// release resets only what the next use reads before it writes. The pool lets go of the rest when it is idle.
func (v *Visitor) release() {
	v.extension, v.written, v.pending, v.fields, v.next = false, [2]int{}, 0, v.fields[:0], 0
	v.gaps = v.gaps[:0]
	visitors.Put(v)
}

// Begin names where the message keeps IEs that are not interpreted.
func (v *Visitor) Begin(unknown *[]RawIE) { v.unknown = unknown }

// Release returns the release of the node that is encoding or decoding.
func (v *Visitor) Release() Release { return v.options.Release }

// Lenient reports whether that node is lenient.
func (v *Visitor) Lenient() bool { return v.options.Lenient }

// Since reports whether to name an IE that was added in the given release. Only receivers go without.
func (v *Visitor) Since(added Release) bool {
	return v.mode != decoding || v.options.Release.Has(added)
}

// Extensions says that the IEs named after it are in the extension container.
func (v *Visitor) Extensions() {
	if v.mode == encoding {
		v.flush(true)
	}
	v.extension = true
}

// Mandatory names an IE that the message must have.
func Mandatory[T any](v *Visitor, ie *IE[T], c Criticality, value *T) {
	visit(v, ie, c, value, true, true)
}

// Optional names an IE that the message may have.
func Optional[T any](v *Visitor, ie *IE[T], c Criticality, value *pws.Optional[T]) {
	if visit(v, ie, c, &value.Value, false, value.Present) {
		value.Present = true
	}
}

// When names an optional IE whose value shows by itself whether it is present, as a nil slice does.
func When[T any](v *Visitor, ie *IE[T], c Criticality, value *T, present bool) {
	visit(v, ie, c, value, false, present)
}

// Opaque names an optional IE that is comprehended and has no effect here. Its value stays with the unknown ones.
func Opaque(v *Visitor, id ProtocolIEID, name string, c Criticality) {
	switch v.mode {
	case decoding:
		if f := v.take(id, name, c); f != nil {
			f.taken, f.opaque = false, true
		}
	case showing:
		v.specs = append(v.specs, Spec{id, name, c, false, v.extension})
	}
}

// visit reports whether it decoded a value.
func visit[T any](v *Visitor, ie *IE[T], c Criticality, value *T, mandatory, present bool) bool {
	switch v.mode {
	case encoding:
		if present {
			if len(*v.unknown) > 0 {
				if v.flush(false); mandatory && v.wroteRaw(ie.ID) {
					return false
				}
			}
			if v.extension {
				v.count()
			} else {
				v.written[0]++
			}
			mark := BeginField(&v.w, ie.ID, c)
			ie.Type.Write(&v.w, ie.Name, *value)
			v.w.End(mark)
		}
	case decoding:
		f := v.take(ie.ID, ie.Name, c)
		if f == nil {
			if mandatory {
				v.gaps = append(v.gaps, v.next)
				v.report.diagnose(IEDiagnostic{c, ie.ID, Missing, nil}, "IE %d (%s) is missing; it is mandatory and marked %s", ie.Name)
			}
			return false
		}
		v.r.Reset(f.value)
		v.r.strange = false
		decoded := ie.Type.Read(&v.r, ie.Name)
		if v.accept(f, ie.Name) {
			*value = decoded
			return true
		}
	case showing:
		v.specs = append(v.specs, Spec{ie.ID, ie.Name, c, mandatory, v.extension})
		if present {
			v.nodes = append(v.nodes, ie.Type.Show(ie.Name, *value))
		}
	}
	return false
}

func (v *Visitor) container() int {
	if v.extension {
		return 1
	}
	return 0
}

// count counts a field that is about to be written, and opens the extension container for its first.
func (v *Visitor) count() {
	if v.extension && v.written[1] == 0 {
		v.w.Or(v.counts[0], 0x40)
		v.counts[1] = v.w.Uint16()
	}
	v.written[v.container()]++
}

// flush writes the unknown IEs of this container that belong before the next known one, or all that are left.
func (v *Visitor) flush(all bool) {
	for ; v.pending < len(*v.unknown); v.pending++ {
		ie := (*v.unknown)[v.pending]
		if ie.Extension && !v.extension || !all && ie.Position > v.written[0]+v.written[1] {
			return
		}
		v.count()
		writeRaw(&v.w, ie)
	}
}

// wroteRaw reports whether an IE has gone out undecoded, as one does whose value is from a later release.
func (v *Visitor) wroteRaw(id ProtocolIEID) bool {
	return slices.ContainsFunc((*v.unknown)[:v.pending], func(ie RawIE) bool { return ie.ID == id && ie.Extension == v.extension })
}

func (v *Visitor) finishEncoding(extensible bool) {
	if extensible {
		v.Extensions()
	}
	v.flush(true)
	if v.pending < len(*v.unknown) {
		v.w.Failf("protocolExtensions", "this protocol's messages have no extension container")
	}
	if max(v.written[0], v.written[1]) > maxIEs {
		v.w.Failf("protocolIEs", "more than %d IEs", maxIEs)
	}
	v.w.SetUint16(v.counts[0], uint16(v.written[0]))
	if v.written[1] > 0 {
		v.w.SetUint16(v.counts[1], uint16(v.written[1]-1))
	}
}

func bit(id ProtocolIEID) uint64 { return 1 << (id & 63) }

// survey spares take its search in the usual message, whose ids all differ in their low bits.
func (v *Visitor) survey() {
	var ids uint64
	for i := range v.fields {
		ids |= bit(v.fields[i].id)
	}
	v.ids, v.distinct = ids, bits.OnesCount64(ids) == len(v.fields)
}

// take finds the field with this id, and checks that it is there once and in its place (10.3.6).
func (v *Visitor) take(id ProtocolIEID, name string, c Criticality) *received {
	if v.distinct {
		if v.ids&bit(id) == 0 {
			return nil
		}
		if v.next < len(v.fields) {
			if f := &v.fields[v.next]; f.id == id && f.extension == v.extension && f.criticality == c {
				f.taken, v.next, v.latest = true, v.next+1, name
				return f
			}
		}
	}
	var found *received
	for i, fields := 0, v.fields; i < len(fields); i++ {
		f := &fields[i]
		if f.id != id || f.extension != v.extension {
			continue
		}
		f.taken = true
		switch {
		case found != nil:
			v.report.failf(FalselyConstructed, "IE %d (%s) is repeated", id, name)
			continue
		case i >= v.next:
			v.next, v.latest = i+1, name
		case v.options.Lenient:
			v.report.notef("IE %d (%s) comes before %s; accepted because the receiver is lenient", id, name, v.latest)
		default:
			v.report.failf(FalselyConstructed, "IE %d (%s) is out of order: it must follow %s", id, name, v.latest)
		}
		if found = f; f.criticality != c {
			v.report.notef("IE %d (%s) is marked %s where the specification says %s", id, name, f.criticality, c)
		}
	}
	return found
}

// accept reports whether the value just read is whole and comprehended.
func (v *Visitor) accept(f *received, name string) bool {
	if !v.r.strange && len(f.value.Bytes) > 0 {
		v.r.End(name)
	} else if len(f.value.Bytes) == 0 {
		v.r.Tolerate(name, "the value is empty; even one of no bits takes an octet (X.691 11.1.3)")
	}
	switch {
	case !v.r.OK():
		v.report.failf(TransferSyntax, "%v", v.r.Err())
	case v.r.strange:
		v.report.notComprehended(f.id, f.criticality, name+", with a value from a later release")
		f.taken, f.opaque = false, true
	default:
		return true
	}
	return false
}

func (v *Visitor) finishDecoding() {
	for i := range v.fields {
		f := &v.fields[i]
		if f.taken {
			continue
		}
		if !f.opaque {
			v.report.notComprehended(f.id, f.criticality, "not part of this message in this release")
		}
		// Encoding writes every mandatory IE, so leave room for the missing ones.
		missing, _ := slices.BinarySearch(v.gaps, i+1)
		*v.unknown = append(*v.unknown, RawIE{f.id, f.criticality, f.value.Bytes, i + missing, f.extension})
	}
}
