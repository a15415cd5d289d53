package cbs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// The flags of a Warning Type (TS 23.041 9.3.24).
const (
	UserAlert pws.WarningType = 0x0100
	Popup     pws.WarningType = 0x0080
)

const warningTypeShift = 9

// WarningTypeNames returns the names of the ETWS types, in the order of their values.
func WarningTypeNames() []string {
	return []string{"earthquake", "tsunami", "earthquake_and_tsunami", "test", "other"}
}

// ParseWarningType reads a name, which sets both flags, or all 16 bits after 0x.
// It refuses decimal, where 1 would look like tsunami and mean a padding bit.
func ParseWarningType(s string) (pws.WarningType, error) {
	names := WarningTypeNames()
	if i := slices.Index(names, s); i >= 0 {
		return pws.WarningType(i)<<warningTypeShift | UserAlert | Popup, nil
	}
	if n, ok := cells.ParseNumber(s); ok && n <= 0xffff && strings.ContainsAny(s, "xX") {
		return pws.WarningType(n), nil
	}
	return 0, unknown(s, "a warning type", names, strings.Join(names, ", ")+" or all 16 bits in hex, as in 0x0180")
}

// DescribeWarningType gives the type and its flags: "tsunami, user alert, popup".
func DescribeWarningType(t pws.WarningType) string {
	kind := int(t >> warningTypeShift)
	s := fmt.Sprintf("reserved type %d", kind)
	if names := WarningTypeNames(); kind < len(names) {
		s = names[kind]
	}
	if t&UserAlert != 0 {
		s += ", user alert"
	}
	if t&Popup != 0 {
		s += ", popup"
	}
	return s
}

// Scope is the area within which a serial number is unique (TS 23.041 9.4.1.2.1).
type Scope uint8

// The geographical scopes.
const (
	ScopeCellImmediate Scope = iota
	ScopePLMN
	ScopeTrackingArea
	ScopeCell
)

// ScopeNames returns the names of the scopes, in the order of their values.
func ScopeNames() []string { return []string{"cell_immediate", "plmn", "tracking_area", "cell"} }

func (s Scope) String() string { return ScopeNames()[s&3] }

// ParseScope reads a name or a number from 0 to 3.
func ParseScope(s string) (Scope, error) {
	names := ScopeNames()
	if i := slices.Index(names, s); i >= 0 {
		return Scope(i), nil
	}
	if n, ok := cells.ParseNumber(s); ok && n <= uint64(ScopeCell) {
		return Scope(n), nil
	}
	return 0, unknown(s, "a geographical scope", names, strings.Join(names, ", ")+" or 0 to 3")
}

const (
	maxCode   = 1<<10 - 1
	maxUpdate = 1<<4 - 1
)

// Serial builds a serial number from its scope, message code and update number.
func Serial(scope Scope, code, update uint16) (pws.SerialNumber, error) {
	switch {
	case scope > ScopeCell:
		return 0, fmt.Errorf("geographical scope %d is over %d", scope, ScopeCell)
	case code > maxCode:
		return 0, fmt.Errorf("message code %d is over %d", code, maxCode)
	case update > maxUpdate:
		return 0, fmt.Errorf("update number %d is over %d", update, maxUpdate)
	}
	return pws.SerialNumber(uint16(scope)<<14 | code<<4 | update), nil
}

// SplitSerial is the reverse of Serial.
func SplitSerial(s pws.SerialNumber) (scope Scope, code, update uint16) {
	return Scope(s >> 14), uint16(s >> 4 & maxCode), uint16(s & maxUpdate)
}

// DescribeSerial gives the parts of a serial number: "scope plmn, code 0, update 1".
func DescribeSerial(s pws.SerialNumber) string {
	scope, code, update := SplitSerial(s)
	return fmt.Sprintf("scope %s, code %d, update %d", scope, code, update)
}
