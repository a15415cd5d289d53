package inventory

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/enbsim/enbsim/internal/files/words"
)

// column is what a column means.
type column uint8

const (
	colENB column = iota
	colCell
	colLocalCell
	colECI
	colGNB
	colGNBBits
	colNCI
	colTAC
	colEAIs
	colPLMN
	colMCC
	colMNC
	colMNCLength
	colSFNOffset
	colLat
	colLon
	colRadio
	colUpdated
	colRadius
	colAzimuth
	colBeamwidth
	colCoverage
	columnCount
)

// spellings has each column's name, then its other headings as fold leaves them.
var spellings = [columnCount][]string{
	colENB:       {"enb_id", "enb", "enodeb", "enodebid", "enbidentity", "enodebidentity"},
	colCell:      {"cell_id", "cell", "cid", "ci"},
	colLocalCell: {"local_cell_id", "localcell", "lcid", "lcrid"},
	colECI:       {"eci", "cellidentity", "eutrancellidentity", "eutrancellidentifier"},
	colGNB:       {"gnb_id", "gnb", "gnodeb", "gnodebid", "gnbidentity", "gnodebidentity"},
	colGNBBits:   {"gnb_id_bits", "idbits", "gnbbits", "gnbidlength", "gnbidlen", "gnodebidlength", "gnodebidbits"},
	colNCI:       {"nci", "nrcellidentity", "nrcellidentifier"},
	colTAC:       {"tac", "trackingareacode", "trackingarea"},
	colEAIs:      {"eais", "eai", "eailist", "emergencyareaid", "emergencyareaids", "emergencyareaidlist", "emergencyarea", "emergencyareas"},
	colPLMN:      {"plmn", "plmnid", "plmnidentity", "mccmnc"},
	colMCC:       {"mcc", "mobilecountrycode"},
	colMNC:       {"mnc", "mobilenetworkcode"},
	colMNCLength: {"mnc_length", "mnclen", "mncdigits"},
	colSFNOffset: {"sfn_offset"},
	colLat:       {"lat", "latitude"},
	colLon:       {"lon", "long", "lng", "longitude"},
	colRadio:     {"radio", "rat", "technology", "tech"},
	colUpdated:   {"updated"},
	colRadius:    {"radius", "nominalradius", "cellradius", "coverageradius", "cellrange"},
	colAzimuth:   {"azimuth", "antennaazimuth", "bearing"},
	colBeamwidth: {"beamwidth", "antennabeamwidth", "horizontalbeamwidth", "hbeamwidth", "hbw"},
	colCoverage:  {"coverage_polygon", "coveragegeojson", "coveragewkt", "polygon", "geojson", "wkt", "geometry"},
}

// standIns are headings that count only where no other means the same.
var standIns = map[string]column{
	"ecellid": colECI, "ecid": colECI, "eutrancellid": colECI, "longcellid": colECI,
	"nrcellid": colNCI, "nrtac": colTAC, "5gstac": colTAC, "5gtac": colTAC,
	"eaiid": colEAIs, "eaiids": colEAIs, "eaiidlist": colEAIs, "emergencyareaidentity": colEAIs,
}

func (c column) String() string { return spellings[c][0] }

// openCelliDNames mean these only when all three are there: elsewhere "area" is a region's name.
var openCelliDNames = map[string]column{"net": colMNC, "area": colTAC, "cell": colECI}

func letters(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// fold reduces a heading to its letters and digits, and parts it from its unit or its remark in brackets.
func fold(heading string) (name, remark string) {
	heading = width.Fold.String(heading)
	if i := strings.IndexAny(heading, "(["); i > 0 {
		heading, remark = heading[:i], heading[i:]
	}
	name, hex := strings.CutSuffix(letters(heading), "hex")
	if hex {
		remark = "hex"
	}
	return name, remark
}

func meaning(name string) (column, bool) {
	for c, names := range spellings {
		if name == strings.ReplaceAll(names[0], "_", "") || slices.Contains(names[1:], name) {
			return column(c), true
		}
	}
	return 0, false
}

var unitSuffix = regexp.MustCompile(`^(.*(?:radius|range|azimuth|bearing|beamwidth|hbw))(?:in)?(deg|degrees|k?m|(?:kilo)?met(?:er|re)s|mi|miles|ft|feet)$`)

// layout says where each column is.
type layout struct {
	index        [columnCount]int // from 1; 0 if the file lacks it
	hex          [columnCount]bool
	units        [columnCount]string
	radio        []radioColumn
	radios       Radios
	headings     []field
	roles        []string // what each heading is read as, or nothing
	width        int      // the most fields that a row may have
	known        int
	crowdSourced bool     // OpenCelliD's, where rows repeat and some are impossible
	repeated     [][2]int // places of two headings that mean the same
	unknown      []string
}

func (l *layout) has(c column) bool { return l.index[c] > 0 }

func (l *layout) use(c column, i int, remark string) {
	l.index[c], l.roles[i] = i+1, c.String()
	l.known++
	l.describe(c, remark)
}

func (l *layout) drop(columns ...column) {
	for _, c := range columns {
		if l.has(c) {
			l.roles[l.index[c]-1], l.index[c] = "", 0
		}
	}
}

// describe takes what a heading's remark, or a row of units, says of a column's values.
func (l *layout) describe(c column, remark string) {
	if remark = letters(remark); lengths[strings.TrimPrefix(remark, "in")] > 0 {
		l.units[c] = strings.TrimPrefix(remark, "in")
	}
	l.hex[c] = l.hex[c] || saysHex(remark)
}

func saysHex(remark string) bool { return strings.Contains(letters(remark), "hex") }

func (r *reader) layoutOf(headings []field) layout {
	l := layout{headings: slices.Clone(headings), roles: make([]string, len(headings)), width: len(headings)}
	names, remarks := make([]string, len(headings)), make([]string, len(headings))
	for i, h := range headings {
		if !slices.ContainsFunc(r.options.Ignore, func(s string) bool { return sameHeading(s, h.text) }) {
			names[i], remarks[i] = fold(h.text)
		}
		if m := unitSuffix.FindStringSubmatch(names[i]); m != nil {
			names[i], remarks[i] = m[1], m[2]
		}
	}
	l.crowdSourced = slices.Contains(names, "net") && slices.Contains(names, "area") && slices.Contains(names, "cell")
	for i, name := range names {
		c, ok := openCelliDNames[name]
		if !ok || !l.crowdSourced {
			c, ok = meaning(name)
		}
		switch {
		case !ok:
		case !l.has(c):
			l.use(c, i, remarks[i])
		case l.hex[c] != saysHex(remarks[i]) || c >= colUpdated:
			// The same value twice, in decimal and in hex, or one that no identity depends on.
		default:
			l.repeated = append(l.repeated, [2]int{l.index[c] - 1, i})
		}
	}
	l.radios = r.radiosOf(&l)
	for i, name := range names {
		c, standsIn := standIns[name]
		if c == colECI && l.has(colENB) && !l.has(colECI) || c == colNCI && l.has(colGNB) && !l.has(colNCI) {
			c = colCell // which takes the whole identity too
		}
		_, meant := meaning(name)
		key, isKey := r.radioKeys[strings.TrimPrefix(name, "radio")]
		if !isKey && l.radios&NR != 0 {
			key, isKey = r.nrRadioKeys[strings.TrimPrefix(strings.TrimPrefix(name, "nrradio"), "radio")]
		}
		switch {
		case standsIn && !l.has(c) && (c != colCell || !l.has(colLocalCell)):
			l.use(c, i, remarks[i])
		case isKey && !slices.ContainsFunc(l.radio, func(c radioColumn) bool { return c.Key == key }):
			l.radio, l.roles[i] = append(l.radio, radioColumn{key, i + 1}), key.Path
		case name != "" && l.roles[i] == "" && !meant && !standsIn && !isKey:
			l.unknown = append(l.unknown, headings[i].text)
		}
	}
	l.radios = r.radiosOf(&l) // a stand-in may be the NCI
	return l
}

func sameHeading(a, b string) bool {
	return letters(width.Fold.String(a)) == letters(width.Fold.String(b))
}

// dropIdle ignores the columns that mean nothing without another.
func (l *layout) dropIdle() {
	if l.crowdSourced {
		l.drop(colRadius, colCoverage)
	} else {
		l.drop(colUpdated)
	}
	if l.radios&NR == 0 {
		l.drop(colGNBBits)
	}
	if !l.has(colLat) {
		l.drop(colRadius)
	}
	if !l.has(colRadius) || !l.has(colAzimuth) || !l.has(colBeamwidth) {
		l.drop(colAzimuth, colBeamwidth)
	}
}

// noteColumns says which columns were read and which were not, unless all were, each under its own name.
func (r *reader) noteColumns() {
	var used, ignored []string
	l, plain := &r.layout, true
	for i, h := range l.headings {
		name, role := quote(h.text), l.roles[i]
		switch {
		case h.text == "":
			name = fmt.Sprintf("column %d", i+1)
		case h.text == role:
			name = role
		case role != "":
			name += " as " + role
		}
		if i+1 == l.index[colRadius] {
			name += " in " + cmp.Or(l.units[colRadius], "m")
		}
		if role == "" {
			ignored = append(ignored, name)
		} else {
			used = append(used, name)
		}
		c, own := meaning(letters(role))
		plain = plain && name == role && own && c < colUpdated
	}
	const most = 100
	if !plain {
		r.note("columns used: %s; ignored: %s", words.Brief(used, most), words.Brief(ignored, most))
	}
}

// others matches the headings of other things, which are a letter or two from ours.
var others = regexp.MustCompile(`pci|phy|^[pns]cell|^n(r|ci)|gn(ode)?b|^nodeb|^(tai|lai|rai|sai|lac|rac|sac|cgi)(s|id|ids|list)?$`)

// nearMiss returns the unknown heading that may be a slip for one of these.
func (l *layout) nearMiss(names ...string) (string, bool) {
	for _, heading := range l.unknown {
		name, _ := fold(heading)
		near, ok := words.Nearest(name, names)
		// One letter makes another abbreviation, so only the same letters out of order are a slip in one.
		if ok && !others.MatchString(name) && (len(name) > 3 || slices.Equal(slices.Sorted(slices.Values([]byte(name))), slices.Sorted(slices.Values([]byte(near))))) {
			return heading, true
		}
	}
	return "", false
}
