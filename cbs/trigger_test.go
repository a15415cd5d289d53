package cbs_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/pws"
)

// onePage is CB Data whose page begins with the octets and is filled with zeros.
func onePage(octets ...byte) []byte {
	contents := make([]byte, 84)
	contents[0], contents[83] = 1, byte(copy(contents[1:], octets))
	return contents
}

func TestTrigger(t *testing.T) {
	ids := []pws.ID{{MessageIdentifier: 4371, SerialNumber: 1}, {MessageIdentifier: 4370, SerialNumber: 0x3001}}
	want := onePage(0x11, 0x40, 0x11, 0x13, 0x00, 0x01, 0x11, 0x12, 0x30, 0x01)
	contents, err := cbs.EncodeTrigger(ids)
	require.NoError(t, err)
	require.Equal(t, want, contents)
	got, err := cbs.DecodeTrigger(want)
	require.NoError(t, err)
	require.Equal(t, ids, got)

	got, err = cbs.DecodeTrigger([]byte{0, 0x20, 0xc0, 0x11, 0x13, 0, 1})
	require.NoError(t, err, "the page is not filled, and the type is another")
	require.Equal(t, ids[:1], got)

	full, err := cbs.EncodeTrigger(make([]pws.ID, 20))
	require.NoError(t, err)
	got, err = cbs.DecodeTrigger(full)
	require.NoError(t, err)
	require.Len(t, got, 20)

	for _, n := range []int{0, 21} {
		_, err = cbs.EncodeTrigger(make([]pws.ID, n))
		require.ErrorContains(t, err, "1 to 20")
	}
	for _, bad := range [][]byte{nil, {1, 0x10}, {1, 0x10, 0xc0, 0x11}, onePage(0x10, 0x20), onePage(0x1f, 0xe0)} {
		_, err = cbs.DecodeTrigger(bad)
		require.Error(t, err, "%x", bad)
	}
}
