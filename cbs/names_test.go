package cbs

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/pws"
)

func TestMessageIdentifiers(t *testing.T) {
	for s, want := range map[string]pws.MessageIdentifier{
		"04370": 4370, "0x1100": 4352, "etws_other": 4356, "eu_alert_level_4": 4396,
		"amber_additional_language": 4392, "state_local_test_additional_language": 4399,
	} {
		got, err := ParseMessageIdentifier(s)
		require.NoError(t, err)
		assert.Equal(t, want, got, s)
	}
	for id := pws.MessageIdentifier(4352); id <= 4400; id++ {
		name := MessageIdentifierName(id)
		assert.Equal(t, id > 4356 && id < 4370, name == "", id)
		if got, err := ParseMessageIdentifier(name); err == nil {
			assert.Equal(t, id, got)
			assert.Equal(t, id < 4370, IsETWS(id))
			assert.Equal(t, id >= 4370, IsCMAS(id))
		}
	}
	assert.Equal(t, "presidential", MessageIdentifierName(4370))
	_, ok := AdditionalLanguage(4383)
	assert.False(t, ok)
	for s, want := range map[string]string{"tsunmai": "did you mean tsunami?", "65536": "up to 65535", "severe": "as in severe_immediate_observed"} {
		_, err := ParseMessageIdentifier(s)
		assert.ErrorContains(t, err, want)
	}
}

func TestWarningTypes(t *testing.T) {
	for _, c := range []struct {
		in    string
		value pws.WarningType
		shown string
	}{
		{"earthquake", 0x0180, "earthquake, user alert, popup"},
		{"other", 0x0980, "other, user alert, popup"},
		{"0x0280", 0x0280, "tsunami, popup"},
		{"0xfe00", 0xfe00, "reserved type 127"},
	} {
		got, err := ParseWarningType(c.in)
		require.NoError(t, err)
		assert.Equal(t, c.value, got)
		assert.Equal(t, c.shown, DescribeWarningType(got))
	}
	for _, s := range []string{"1", "0x10000", ""} {
		_, err := ParseWarningType(s)
		assert.ErrorContains(t, err, "as in 0x0180")
	}
}

func TestSerials(t *testing.T) {
	for _, s := range []string{"tracking_area", "2"} {
		scope, err := ParseScope(s)
		require.NoError(t, err)
		serial, err := Serial(scope, 1023, 1)
		require.NoError(t, err)
		assert.Equal(t, pws.SerialNumber(0xbff1), serial)
		assert.Equal(t, "scope tracking_area, code 1023, update 1", DescribeSerial(serial))
	}
	_, err := ParseScope("4")
	assert.ErrorContains(t, err, "0 to 3")
	_, err = Serial(4, 0, 0)
	assert.ErrorContains(t, err, "scope 4 is over 3")
	_, err = Serial(0, 1024, 0)
	assert.ErrorContains(t, err, "code 1024 is over 1023")
	_, err = Serial(0, 0, 16)
	assert.ErrorContains(t, err, "number 16 is over 15")
}
