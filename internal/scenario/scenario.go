// Package scenario reads scenario and network files, checks them, and encodes their requests.
package scenario

import (
	"cmp"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/pws"
)

// Version is the format of scenario and network files. A file that states none has version 1.
const Version = 1

// settle is how long a scenario with no duration runs after its last step.
const settle = 60 * cells.Second

// Scenario is a checked scenario, ready to run.
type Scenario struct {
	File, Name, Description string
	Text                    []byte // the file, for quoting its lines
	Duration                cells.Time
	Conformance             []Tag
	NGConformance           []Tag // what it would test on a gNB
	Network                 *Network
	Core                    pws.Optional[Core]
	Handsets                []*Handset
	Steps                   []Step // in time order
	Expect                  []Air
	Inputs                  []string // every file that was read
	Notes                   []string // what reading them guessed or passed over
}

// Basis says on whose authority a conformance scenario expects what it does.
type Basis uint8

// The bases.
const (
	Specification Basis = iota
	Choice              // enbsim's, where the specifications are silent
)

func (b Basis) String() string { return [...]string{"specification", "choice"}[b] }

// Tag names a requirement that a conformance scenario tests.
type Tag struct {
	Clause, Requirement string
	Basis               Basis
}

type scenarioKeys struct {
	Version       form.Field[version]     `key:"version" doc:"the format's version, 1"`
	Name          form.Field[string]      `key:"name" doc:"a title for reports; default: the file's name"`
	Description   form.Field[string]      `key:"description" doc:"what the scenario shows"`
	Conformance   form.List[tagKeys]      `key:"conformance" doc:"the requirements that it tests"`
	NGConformance form.List[tagKeys]      `key:"ng_conformance" doc:"in the built-in suite: those that it tests when conform runs it again on a gNB"`
	Duration      form.Field[cells.Time]  `key:"duration" doc:"how long it runs; default: 60s past the last step"`
	Network       form.Field[networkKeys] `key:"network,required" doc:"the network, or the path of a file that holds it"`
	Core          form.Field[coreKeys]    `key:"core" doc:"a CBC and MMEs in front of the eNBs; steps then begin at the CBC"`
	Handsets      form.List[handsetKeys]  `key:"handsets" most:"10000" doc:"handsets to add to the 1,024 that every cell has"`
	Steps         form.List[stepKeys]     `key:"steps" most:"100000" doc:"what happens, and when"`
	Expect        form.List[airKeys]      `key:"expect" most:"100000" doc:"what must be on the air, and what handsets must show"`
}

type tagKeys struct {
	Clause      form.Field[string] `key:"clause,required" doc:"as in TS 36.413 8.12.1.2"`
	Basis       form.Field[Basis]  `key:"basis,required" doc:"specification, or choice where it is silent"`
	Requirement form.Field[string] `key:"requirement,required" doc:"what is required, in a line"`
}

func tags(list form.List[tagKeys]) (all []Tag) {
	for _, tag := range form.Values(list) {
		all = append(all, Tag{tag.Clause.V, tag.Requirement.V, tag.Basis.V})
	}
	return all
}

// ErrNetworkFile is the error for a network file that was given as a scenario.
var ErrNetworkFile = errors.New("this is a network file; run a scenario whose network key names it")

// loader holds what reading one scenario and the files it names has in common.
type loader struct {
	fsys      fs.FS   // nil for the machine's own files
	source    *Source // nil if files are not kept
	settings  []form.Setting
	problems  diag.Problems
	inputs    []string
	documents []*form.Document
	network   *Network // nil if it has mistakes, and then nothing is checked against it
	directory *area.Directory
	byKind    map[receiver][]int // the nodes, once a step needs them
	// subjectLists are the cells of expectations, by how they were named.
	subjectLists map[string][]cells.Ref
	core         pws.Optional[Core]
	sender       sender // of a step that does not say
	noENB        bool   // the network has only another RAT
	handsets     map[string]*Handset
	// handsetsUnread says that the handsets have mistakes, and then nothing is checked against them.
	handsetsUnread bool
}

// Load reads a scenario. Its error is a diag.Problems with all the file's mistakes, or says why the file cannot be read.
func Load(file string) (*Scenario, error) { return LoadFS(nil, file) }

// LoadFS is Load for a file of fsys, or of the machine if that is nil.
func LoadFS(fsys fs.FS, file string) (*Scenario, error) {
	return (&loader{fsys: fsys}).load(file)
}

func (l *loader) load(file string) (*Scenario, error) {
	data, err := l.read(file)
	if err != nil {
		return nil, err
	}
	return l.scenario(textfile.Name(file), data)
}

// Parse is Load for a file's bytes. The files that it names are in fsys, or on the machine if that is nil.
func Parse(fsys fs.FS, file string, data []byte) (*Scenario, error) {
	return (&loader{fsys: fsys}).scenario(file, data)
}

func (l *loader) read(file string) ([]byte, error) {
	if l.fsys != nil {
		return fs.ReadFile(l.fsys, file)
	}
	l.inputs = append(l.inputs, file)
	read := func() ([]byte, error) { return textfile.Read(file, form.MaxFileSize) }
	if l.source != nil {
		once, _ := l.source.files.LoadOrStore(file, sync.OnceValues(read))
		read = once.(func() ([]byte, error))
	}
	return read()
}

func (l *loader) parse(file string, data []byte) *form.Document {
	doc := form.Parse(file, data, &l.problems)
	l.documents = append(l.documents, doc)
	return doc
}

// notes returns those of the YAML files and of the network, once all have been read with no mistake.
func (l *loader) notes(n *Network) (notes []string) {
	for _, doc := range l.documents {
		notes = append(notes, doc.Notes()...)
	}
	return append(notes, n.Notes...)
}

// beside resolves a path against the file that names it. Backslashes are taken as Windows wrote them.
func (l *loader) beside(f form.Field[string]) string {
	from, name := f.Diag().File, strings.ReplaceAll(f.V, `\`, "/")
	if l.fsys != nil {
		return path.Join(path.Dir(from), name)
	}
	if filepath.IsAbs(name) {
		return name
	}
	dir := filepath.Dir(from)
	// The parent of a linked folder is not the folder that holds the link.
	if resolved, err := filepath.EvalSymlinks(dir); err == nil && !filepath.IsLocal(name) {
		dir = resolved
	}
	if name = filepath.Join(dir, name); name == textfile.Stdin {
		return "./" + name // only the command line names standard input
	}
	return name
}

func (l *loader) scenario(file string, data []byte) (*Scenario, error) {
	doc := l.parse(file, data)
	if doc == nil {
		return nil, l.problems.Err()
	}
	if doc.Has("plmn", "enbs", "gnbs", "ng_enbs", "inventory", "generate", "service_areas") && !doc.Has("network", "steps", "expect", "duration") {
		return nil, &fs.PathError{Op: "reading", Path: file, Err: ErrNetworkFile}
	}
	k := form.Read[scenarioKeys](doc, scalars, "the scenario").V
	s := &Scenario{File: file, Text: doc.Text(), Description: k.Description.V,
		Name: k.Name.Or(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))}
	s.Conformance, s.NGConformance = tags(k.Conformance), tags(k.NGConformance)
	if k.Network.Given {
		l.network = l.readNetwork(k.Network)
	}
	l.readCore(&k)
	s.Network, s.Core = l.network, l.core
	l.readSteps(s, k)
	l.handsetsUnread = k.Handsets.Unread()
	for _, h := range k.Handsets.V {
		l.handset(h, s)
	}
	for _, e := range k.Expect.V {
		s.Expect = append(s.Expect, l.air(e, s))
	}
	s.Inputs = l.inputs
	if err := l.problems.Err(); err != nil {
		return nil, err
	}
	s.Notes = l.notes(s.Network)
	return s, nil
}

func (l *loader) readSteps(s *Scenario, k scenarioKeys) {
	var at, last cells.Time
	for _, step := range k.Steps.V {
		at = step.V.At.Or(at)
		if last = max(last, at); step.V.At.OK && at > k.Duration.Or(cells.Never) {
			step.V.At.Failf("this step is at %s, after the run ends at %s; lengthen duration", at, k.Duration.V)
		}
		s.Steps = append(s.Steps, l.step(step, at))
	}
	slices.SortStableFunc(s.Steps, func(a, b Step) int { return cmp.Compare(a.At, b.At) })
	// An end that a mistake hides must not make other times look wrong.
	if s.Duration = k.Duration.Or(last + settle); k.Duration.Unread() || !k.Duration.Given && k.Steps.Unread() {
		s.Duration = cells.Never
	}
}

// oneOf checks that a mapping has exactly one of the keys, and returns it. A mapping
// with a mistake may have misspelt the key, so only a good one is told that it has none.
func oneOf[T any](f form.Field[T], what string, keys ...string) string {
	given := slices.DeleteFunc(form.Given(&f.V), func(k string) bool { return !slices.Contains(keys, k) })
	switch {
	case len(given) == 1:
		return given[0]
	case len(given) > 1:
		f.Failf("%s has %s; it can have only one", what, strings.Join(given, " and "))
	case f.OK:
		f.Failf("%s needs one of: %s", what, strings.Join(keys, ", "))
	}
	return ""
}

// only checks that a mapping has no keys but these, which are the ones that mean something for what.
func only[T any](f form.Field[T], what string, keys ...string) {
	for _, k := range form.Given(&f.V) {
		if !slices.Contains(keys, k) {
			f.Failf("%s does not apply to %s, which takes: %s", k, what, strings.Join(keys, ", "))
		}
	}
}
