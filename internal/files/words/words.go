// Package words makes the small phrases of messages and reports: counts, short lists, safe text, and the name that was meant.
package words

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Strings returns each value as it prints.
func Strings[T any](values []T) []string {
	out := make([]string, len(values))
	for i, v := range values {
		out[i] = fmt.Sprint(v)
	}
	return out
}

// Brief joins the first few of a list, and counts the rest.
func Brief[T any](values []T, most int) string {
	return FirstOf(Strings(values[:min(len(values), most)]), len(values))
}

// FirstOf is Brief for a list of which only the first few are at hand.
func FirstOf(first []string, total int) string {
	switch {
	case total == 0:
		return "none"
	case total > len(first):
		return strings.Join(first, ", ") + " and " + Grouped(total-len(first)) + " more"
	}
	return strings.Join(first, ", ")
}

// Grouped writes a count with commas.
func Grouped[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Plural writes a count and its noun.
func Plural[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Format is the Format method of a struct that has its String from an embedded identifier.
// Under %+v and %#v it shows the fields, which that String would hide.
func Format(f fmt.State, verb rune, v fmt.Stringer) {
	spec, fields := fmt.FormatString(f, verb), []string{}
	if spec != "%+v" && spec != "%#v" {
		fmt.Fprintf(f, spec, v.String())
		return
	}
	for field, value := range reflect.ValueOf(v).Fields() {
		if octets, ok := value.Interface().([]byte); ok && spec == "%+v" {
			fields = append(fields, fmt.Sprintf("%s:%x", field.Name, octets))
		} else {
			fields = append(fields, field.Name+":"+fmt.Sprintf(spec, value.Interface()))
		}
	}
	if spec == "%#v" {
		fmt.Fprintf(f, "%T{%s}", v, strings.Join(fields, ", "))
	} else {
		fmt.Fprintf(f, "{%s}", strings.Join(fields, " "))
	}
}
