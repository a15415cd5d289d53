package capalert

import (
	"errors"
	"fmt"
	"html"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
)

// CB Data is a count and up to 15 pages (TS 23.041 9.4.2.2.5).
const (
	maxPages      = 15
	pageOctets    = 83
	maxCharacters = maxPages * 93
)

const (
	blockTags  = `br|p|div|li|ul|ol|dl|dt|dd|tr|table|hr|h[1-6]|pre|blockquote`
	inlineTags = `a|b|i|u|s|em|strong|span|font|small|big|sub|sup|img|code|mark|abbr|center|td|th|thead|tbody|html|head|body`
)

var (
	// Only HTML's own names are tags, so that "<60 km/h" and "<www.example.org>" stay.
	tag    = regexp.MustCompile(`(?i)</?(` + blockTags + `|` + inlineTags + `)(?:\s+[\w:-]+\s*=[^<>]*)?\s*/?>`)
	block  = regexp.MustCompile(`(?i)^(` + blockTags + `)$`)
	hidden = regexp.MustCompile(`(?is)<!--.*?-->|<style\b.*?</style>|<script\b.*?</script>`)
	// The semicolon is needed, so that "?a=1&copy=2" stays.
	entity = regexp.MustCompile(`&#?\w+;`)

	typewriter = strings.NewReplacer("‘", "'", "’", "'", "“", `"`, "”", `"`, "„", `"`, "–", "-", "—", "-", "…", "...", "•", "-")
)

// spacing is what stands in for an HTML tag.
func spacing(name string) string {
	switch {
	case block.MatchString(name):
		return "\n"
	case strings.EqualFold(name, "td"), strings.EqualFold(name, "th"):
		return " "
	}
	return ""
}

// plain takes out HTML, indents and blank lines.
func plain(s string) string {
	s = tag.ReplaceAllStringFunc(hidden.ReplaceAllString(s, ""), func(t string) string { return spacing(tag.FindStringSubmatch(t)[1]) })
	var lines []string
	for line := range strings.Lines(entity.ReplaceAllStringFunc(s, html.UnescapeString)) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return norm.NFC.String(strings.Join(lines, "\n"))
}

// placeholders are what senders write when they have no instruction.
var placeholders = []string{"none", "unknown", "not applicable", "n/a", "na", "nil", "null", "-"}

// wording picks the text, and the instruction that should follow it, which may be "". decider is the profile that chose the identifier.
func wording(i *info, tried []*Profile, decider *Profile, note notef) (text, instruction string) {
	for _, p := range tried {
		for _, name := range p.texts {
			if text = plain(i.parameters.get(name)); text != "" {
				note("the text is the parameter %s", name)
				return text, ""
			}
		}
	}
	headline, description := plain(i.headline), plain(i.description)
	if decider.bare && description != "" {
		note("the text is the description alone, as the profile %s has it", decider.Name)
		return description, ""
	}
	if text = description; !strings.HasPrefix(description, headline) {
		text = strings.TrimSpace(headline + "\n" + description)
	}
	if text == "" {
		text = plain(i.event)
		note("there is no text for phones, headline or description, so the text is the event")
	}
	flat := strings.NewReplacer("\n", " ").Replace
	switch instruction = plain(i.instruction); {
	case slices.Contains(placeholders, strings.ToLower(strings.TrimSuffix(instruction, "."))):
		note("the instruction says only %s, and is not sent", form.Quote(instruction))
	case !strings.Contains(flat(text), flat(instruction)):
		return text, instruction
	}
	return text, ""
}

// compose returns the text in at most this many pages, with the instruction if all of both fits.
func compose(text, instruction, language string, pages int, note notef) (string, error) {
	if whole := strings.TrimSpace(text + "\n" + instruction); instruction != "" {
		if s := sendable(whole, func(string, ...any) {}); fits(s, language, pages) || fits(typewriter.Replace(s), language, pages) {
			text = whole
		} else {
			note("the instruction is not sent, because it does not fit %s after the text; to choose the words, give a CMAMlongtext parameter", words.Plural(pages, "page"))
		}
	}
	if text = sendable(text, note); text == "" {
		return "", errors.New("it has no text that can be sent; give a headline, a description or a CMAMtext parameter")
	}
	return shorten(text, language, pages, note), nil
}

// sendable leaves out the characters that cannot be sent.
func sendable(text string, note notef) string {
	var lost []string
	seen, afterEmoji := map[rune]bool{}, false
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		// U+0D0D reads as padding. U+FE0F only styles an emoji, and U+200D after one joins it to the next.
		joiner := r == 0x200d && afterEmoji
		if afterEmoji = r > 0xffff || r == 0xfe0f; r == '\n' || !afterEmoji && !joiner && r != 0x0d0d && !unicode.IsControl(r) {
			return r
		}
		if !seen[r] {
			seen[r], lost = true, append(lost, fmt.Sprintf("%#U", r))
		}
		return -1
	}, text))
	if lost != nil {
		note("left out of the text, because cell broadcast cannot carry them: %s", words.Brief(lost, 10))
	}
	return text
}

func fits(text, language string, pages int) bool {
	if utf8.RuneCountInString(text) > maxCharacters {
		return false
	}
	_, contents, err := cbs.Encode(text, language)
	return err == nil && len(contents) <= 1+pages*pageOctets
}

// shorten cuts the text to this many pages, after a word where the script has words.
func shorten(text, language string, pages int, note notef) string {
	if fits(text, language, pages) {
		return text
	}
	// longest returns the start of s that fits, and how many characters of s that is.
	longest := func(s string) (string, int) {
		const more, longestWord = "...", 40
		runes := []rune(s)
		if fits(s, language, pages) {
			return s, len(runes)
		}
		n := sort.Search(min(len(runes)-1, maxCharacters), func(n int) bool { return !fits(string(runes[:n+1])+more, language, pages) })
		for back := n; back > max(0, n-longestWord); back-- {
			if unicode.IsSpace(runes[back]) {
				n = back
				break
			}
		}
		return strings.TrimRight(string(runes[:n]), ".,;: \n") + more, n
	}
	short, kept := longest(text)
	// One curly quote makes the whole text UCS-2, which holds less than half as much.
	if typed := typewriter.Replace(text); typed != text {
		if s, n := longest(typed); s == typed || n > kept+kept/10 {
			note("typographic quotes, dashes and dots are made plain, so that more of the text fits")
			if s == typed {
				return s
			}
			short, kept = s, n
		}
	}
	note("the text is shortened from %d characters to %d, to fit %d pages", utf8.RuneCountInString(text), kept, pages)
	return short
}

func primaryTag(tag string) string {
	tag = strings.ToLower(tag)
	if i := strings.IndexAny(tag, "-_"); i >= 0 {
		tag = tag[:i]
	}
	if base, err := language.ParseBase(tag); err == nil {
		return base.String()
	}
	return tag
}

// isoCode returns the two letters that cell broadcast names a language by, or "".
func isoCode(tag string, note notef) string {
	if code := primaryTag(tag); len(code) == 2 && !slices.ContainsFunc([]byte(code), func(b byte) bool { return b < 'a' || b > 'z' }) {
		return code
	}
	note("the language %s has no two-letter code, so none is sent", form.Quote(tag))
	return ""
}
