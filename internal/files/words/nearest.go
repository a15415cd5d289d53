package words

import "strings"

const (
	maxEdits = 3
	maxWord  = 256 // octets; no name is near this long
)

// Nearest returns the candidate with the fewest edits from word, if it is close
// enough to be a slip: one edit for every three characters, and at most three.
// Case, hyphens and underscores do not count. The first of equals wins.
func Nearest(word string, candidates []string) (string, bool) {
	if len(word) > maxWord {
		return "", false
	}
	w := fold(word)
	best, fewest := "", maxEdits+1
	for _, candidate := range candidates {
		c := fold(candidate)
		longer, shorter := max(len(w), len(c)), min(len(w), len(c))
		if shorter == 0 || longer-shorter >= fewest {
			continue
		}
		if d := distance(w, c); d < fewest && d <= longer/3 {
			best, fewest = candidate, d
		}
	}
	return best, fewest <= maxEdits
}

var separators = strings.NewReplacer("-", "", "_", "")

func fold(s string) []rune { return []rune(separators.Replace(strings.ToLower(s))) }

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range b {
			d := above[j]
			if a[i] != b[j] {
				d = 1 + min(d, above[j+1], row[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			row[j+1] = d
		}
	}
	return row[len(b)]
}
