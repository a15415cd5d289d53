package listing

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/hextext"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Input is what the command line names: PDUs in hex, or a capture.
type Input struct {
	Name string // safe to print; "" for hex in the arguments
	PDUs [][]byte
	// FromModem says that the PDUs are from +CBM: lines.
	FromModem bool
	Capture   *bufio.Reader
	file      *os.File
}

var pathLike = regexp.MustCompile(`^[^\s{]*(/|\.[[:alpha:]])\S*$`)

// Open reads the arguments: hex, or one file, or - for standard input.
func Open(args []string, stdin io.Reader) (*Input, error) {
	in := &Input{Name: words.Printable(args[0])}
	info, err := os.Stat(args[0])
	switch {
	case len(args) > 1 && (args[0] == "-" || err == nil && !hextext.IsPlain(args[0])):
		return nil, fmt.Errorf("%s is a file, and decode reads one at a time", in.Name)
	case len(args) > 1, args[0] != "-" && err != nil && !pathLike.MatchString(args[0]):
		text := strings.Join(args, " ")
		pdus, err := hextext.Parse(text)
		if e, ok := errors.AsType[*hextext.Error](err); ok {
			err = placeInArguments(args, e)
		}
		return &Input{PDUs: pdus, FromModem: hextext.FromModem(text)}, err
	case args[0] == "-":
		in.Name, err = "standard input", nil
	case err == nil && info.IsDir():
		err = errors.New("this is a folder; name a file")
	default:
		in.file, err = os.Open(args[0])
		stdin = in.file
	}
	if err == nil {
		err = in.read(stdin)
	}
	if err != nil {
		in.Close()
		return nil, in.Wrap(err)
	}
	return in, nil
}

// Wrap puts the input's name before an error.
func (in *Input) Wrap(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: no such file", in.Name)
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

func placeInArguments(args []string, e *hextext.Error) error {
	column := e.Column
	for i, arg := range args {
		size := utf8.RuneCountInString(arg)
		switch {
		case strings.Contains(arg, "\n"):
			return e
		case len(args) == 1:
			return fmt.Errorf("this is not a file, and as hex, at character %d: %s", column, e.Reason)
		case column <= size+1:
			return fmt.Errorf("argument %d, character %d: %s", i+1, column, e.Reason)
		}
		column -= size + 1
	}
	return e
}

func (in *Input) read(r io.Reader) error {
	buffered, isCapture, err := pcapread.Open(r)
	if err != nil || isCapture {
		in.Capture = buffered
		return err
	}
	data, err := io.ReadAll(io.LimitReader(buffered, hextext.MaxSize+1))
	switch {
	case err != nil:
		return err
	case len(data) > hextext.MaxSize:
		return fmt.Errorf("this is not a pcap or pcapng capture, and as hex it is over the limit of %d MiB", hextext.MaxSize>>20)
	}
	text, _, err := textfile.Decode(data)
	if err != nil || strings.ContainsRune(string(text), 0) {
		return errors.New("this is neither a pcap or pcapng capture nor text; for a PDU in binary, pipe it through xxd")
	}
	in.FromModem = hextext.FromModem(string(text))
	in.PDUs, err = hextext.Parse(string(text))
	return err
}

// Close releases the file, if there is one.
func (in *Input) Close() {
	if in.file != nil {
		in.file.Close()
	}
}
