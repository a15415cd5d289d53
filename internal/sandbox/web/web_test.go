package web

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
)

const quake = `{"write_replace": {"message_id": "earthquake", "serial": "0x3000", "area": {"tais": ["001-01/7"]},
	"period": "10s", "broadcasts": 3, "warning_type": "earthquake", "text": "Take cover."}}`

// named is a listener that only has an address. Nothing is bound, and requests go straight to the handler.
type named struct {
	net.Listener
	address string
}

func (n named) Addr() net.Addr { return net.TCPAddrFromAddrPort(netip.MustParseAddrPort(n.address)) }

type rig struct {
	*Server
	t     testing.TB
	clock *clock.Mock
}

func newRig(t testing.TB, address, token string) rig {
	n, err := sandbox.BuiltIn()
	require.NoError(t, err)
	c := clock.NewMock()
	box, err := sandbox.New(n, c, 1)
	require.NoError(t, err)
	s, err := New(named{address: address}, Config{Sandbox: box, Token: token, Clock: c})
	require.NoError(t, err)
	return rig{s, t, c}
}

func local(t testing.TB) rig { return newRig(t, "127.0.0.1:8080", "") }

// call posts if there is a body. headers are names and values in turn.
func (r rig) call(path, body string, headers ...string) *httptest.ResponseRecorder {
	q := httptest.NewRequest(http.MethodGet, "http://127.0.0.1:8080"+path, strings.NewReader(body))
	if body != "" {
		q.Method = http.MethodPost
		q.Header.Set("Content-Type", "application/json")
	}
	for i := 0; i < len(headers); i += 2 {
		q.Header.Set(headers[i], headers[i+1])
	}
	q.Host = cmp.Or(q.Header.Get("Host"), q.Host)
	w := httptest.NewRecorder()
	r.ServeHTTP(w, q)
	return w
}

func ask[T any](r rig, path, body string) (v T) {
	r.t.Helper()
	w := r.call(path, body)
	require.Equal(r.t, http.StatusOK, w.Code, w.Body.String())
	require.NoError(r.t, json.Unmarshal(w.Body.Bytes(), &v))
	return v
}

func TestASendIsSeenEverywhere(t *testing.T) {
	r := local(t)
	assert.Equal(t, "4352/0x3000", ask[sandbox.Step](r, "/api/steps", quake).Warning.Label)
	r.clock.Add(12 * time.Second)
	assert.Equal(t, "EEEEE.......", ask[map[string]string](r, "/api/states", "")["states"])
	assert.Equal(t, "EEE--..--.--", ask[map[string]string](r, "/api/states?filter=eai:130001", "")["states"])

	page := ask[monitor.Page[monitor.Cell]](r, "/api/cells?filter=old+is:on&offset=1&limit=1", "")
	assert.Equal(t, 2, page.Total)
	require.Len(t, page.Items, 1)
	assert.Equal(t, "412/2", page.Items[0].Cell)
	assert.EqualValues(t, 2, page.Items[0].Warnings[0].Broadcasts)
	assert.Equal(t, []monitor.Group{{ID: "130001", Cells: 6, ETWS: 3}, {ID: "130002", Cells: 5, ETWS: 3}, {ID: "130003", Cells: 2}},
		ask[monitor.Page[monitor.Group]](r, "/api/groups?by=eai", "").Items)

	air := ask[timeline](r, "/api/timeline?cell=411/1", "")
	require.Len(t, air.Alerts, 2)
	assert.Equal(t, "Take cover.", air.Alerts[1].Text)
	assert.Equal(t, view.Run{PDU: 1, At: 89, Every: 10, Count: 128}, air.Runs[1], "one paging cycle")
	assert.Equal(t, "10", air.PDUs[1].Hex)
	assert.Greater(t, ask[timeline](r, "/api/timeline?cell=411/1&ue_id=100", "").Alerts[0].At, cells.Time(1000))
	assert.Less(t, ask[timeline](r, "/api/timeline?cell=411/1&ue_id=9", "").Alerts[0].At, cells.Time(400))

	var names []string
	for _, row := range ask[ladder](r, "/api/ladder", "").Rows {
		names = append(names, fmt.Sprint(row.From, ">", row.To, " ", strings.TrimPrefix(row.Name, "Write-Replace Warning "), " ", row.Count))
	}
	assert.Subset(t, names, []string{"CBC>MME 1 Request 1", "MME 1>eNBs Request 6", "eNBs> started 5", "eNBs> not_matched 7", "eNBs>MME 1 Response 6"})
	assert.Less(t, slices.Index(names, "eNBs> not_matched 7"), slices.Index(names, "eNBs>MME 1 Response 6"))
	first := ask[view.Row](r, "/api/ladder/1", "")
	assert.Contains(t, r.call("/api/decode", `{"proto": "sbcap", "hex": "`+first.Copies[0].Hex+`"}`).Body.String(), `"text":"Take cover."`)

	metrics := r.call("/metrics", "").Body.String()
	for _, line := range []string{"enbsim_time_seconds 12", `enbsim_cells{state="etws"} 5`, `enbsim_messages_total{protocol="s1ap"} 12`,
		`enbsim_decisions_total{reason="started"} 5`, "# TYPE enbsim_messages_total counter"} {
		assert.Contains(t, metrics, "\n"+line+"\n")
	}

	file := filepath.Join(t.TempDir(), "c.pcapng")
	require.NoError(t, os.WriteFile(file, r.call("/api/capture?cells=411/1", "").Body.Bytes(), 0o600))
	testtool.Clean(t, file)
	assert.Len(t, testtool.Tshark(t, file, "lte-rrc.sib11_element"), 2)
}

func TestAMixedNetwork(t *testing.T) {
	n, err := scenario.LoadNetwork("../../../scenarios/three-radios.yaml")
	require.NoError(t, err)
	box, err := sandbox.New(n, clock.NewMock(), 1)
	require.NoError(t, err)
	s, err := New(named{address: "127.0.0.1:8080"}, Config{Sandbox: box})
	require.NoError(t, err)
	r := rig{Server: s, t: t}
	ask[sandbox.Step](r, "/api/steps", `{"fail": {"amf": 1}}`)
	ask[sandbox.Step](r, "/api/steps", quake)
	st := ask[status](r, "/api/clock", `{"step": "5s"}`)
	assert.Equal(t, []string{"eNB", "ng-eNB", "gNB"}, st.Kinds)
	assert.Equal(t, []member{{"MME 1", "mme", 1, "", 1, 1, nil, ""}, {"MME 2", "mme", 2, "", 1, 1, nil, ""}, {"AMF 1", "amf", 1, "", 2, 0, nil, ""}, {"AMF 2", "amf", 2, "", 2, 2, nil, ""}}, st.MMEs)
	assert.Contains(t, r.call("/metrics", "").Body.String(), "enbsim_ng_links_up{amf=\"1\"} 0\nenbsim_ng_links_up{amf=\"2\"} 2\n")
	for filter, want := range map[string]string{"": "E.EEE.", "is:nr": "---EE.", "is:lte+on:4352/0x3000": "E-E---", "is:ng-enb": "--E---"} {
		assert.Equal(t, want, ask[map[string]string](r, "/api/states?filter="+filter, "")["states"], filter)
	}
	silent, air := ask[timeline](r, "/api/timeline?cell=500/3", ""), ask[timeline](r, "/api/timeline?cell=500/1", "")
	assert.Equal(t, []any{true, uint8(2), "gNB"}, []any{silent.NR, silent.Slots, silent.State.Kind})
	assert.Equal(t, []string{"SIB6", "SIB7"}, []string{air.Alerts[0].Kind, air.Alerts[1].Kind})

	capture := r.call("/api/capture", "").Body.Bytes()
	body, _ := json.Marshal(map[string][]upload{"files": {{"mixed.pcapng", capture}}})
	verdict := ask[audited](r, "/api/audit", string(body))
	assert.Zero(t, verdict.Violations, verdict.Text)
	assert.Contains(t, verdict.Text, "Take cover.")
	file := filepath.Join(t.TempDir(), "c.pcapng")
	require.NoError(t, os.WriteFile(file, capture, 0o600))
	testtool.Clean(t, file)
	assert.Len(t, testtool.Tshark(t, file, "ngap.WriteReplaceWarningResponse_element"), 2)
}

func TestAnAreaPicksCells(t *testing.T) {
	// A circle is 10 octets, and a polygon 2 and 5.5 for each point (ATIS-0700041 5.2).
	assert.Equal(t, sandbox.Area{Cells: []string{"412/1", "412/2", "415/1"}, Octets: 10 + 24}, ask[sandbox.Area](local(t), "/api/area",
		`{"circles": [{"centre": [35.345, 139.49], "radius_km": 2}], "polygons": [[[35.26, 139.6], [35.28, 139.6], [35.28, 139.64], [35.26, 139.64]]]}`))
}

func TestClock(t *testing.T) {
	r := local(t)
	at := func(body string) cells.Time { return ask[status](r, "/api/clock", body).Now }
	r.clock.Add(time.Second)
	assert.EqualValues(t, 1000, at(`{"speed": 10}`))
	r.clock.Add(time.Second)
	assert.EqualValues(t, 11000, at(`{"paused": true}`))
	r.clock.Add(time.Hour)
	assert.EqualValues(t, 16000, at(`{"step": "5s"}`))
	ask[sandbox.Step](r, "/api/steps", quake)
	var stops []cells.Time
	for range 7 {
		stops = append(stops, at(`{"step": "next", "cell": "411/1"}`)-16000)
	}
	// Four hops of 10 ms, then just after SIB1, the first page and the first SIB10.
	assert.Equal(t, []cells.Time{10, 20, 30, 40, 86, 90, 181}, stops)
	assert.EqualValues(t, 16181, at(`{"paused": false}`))
	r.clock.Add(time.Second)
	assert.EqualValues(t, 26181, ask[status](r, "/api/status", "").Now)
}

func TestBadRequests(t *testing.T) {
	r := local(t)
	for _, c := range []struct {
		path, body string
		status     int
		says       string
	}{
		{"/api/steps", `{"kill":`, 400, "not JSON"},
		{"/api/steps", `[1]`, 400, "one JSON object"},
		{"/api/steps", `{"kill": {"all": true}} {}`, 400, "one JSON object"},
		{"/api/steps", `{"kill": null}`, 400, "kill is null"},
		{"/api/steps", `{"kil": {"all": true}}`, 400, "kill"},
		{"/api/steps", `{"a: b\nkill": 1}`, 400, "not the name of a key"},
		{"/api/steps", `{"kill": ` + strings.Repeat("[", 99), 400, "nests deeper"},
		{"/api/steps", `{"at": "1s", "kill": {"all": true}}`, 400, "leave out at"},
		{"/api/steps", `{"kill": {"all": true}, "expect": {"messages": 1}}`, 400, "leave out expect"},
		{"/api/steps", `{"network": "network.yaml", "kill": {"all": true}}`, 400, "network"},
		{"/api/steps", `{"mme": 3, "kill": {"all": true}}`, 400, "2 MMEs"},
		{"/api/steps", `{"fail": "999/1"}`, 400, "999"},
		{"/api/steps", `{"raw": "` + strings.Repeat("00", maxBody/2) + `"}`, 413, "limit of 1048576"},
		{"/api/preview", `{"write_replace": {"message_id": 1, "serial": 1, "text": "` + strings.Repeat("x", 1396) + `"}}`, 400, "15"},
		{"/api/clock", `{}`, 400, "the body is like"},
		{"/api/clock", `{"speed": 0}`, 400, "a speed is from"},
		{"/api/clock", `{"speed": "fast"}`, 400, "speed cannot be this string"},
		{"/api/clock", `{"step": "25h"}`, 400, "to 24h"},
		{"/api/clock", `{"step": "next", "cell": "411/1"}`, 409, "nothing more"},
		{"/api/scenario", "", 409, "nothing to save"},
		{"/api/timeline?cell=9/9", "", 404, "cell: "},
		{"/api/timeline?cell=411/1&ue_id=1024", "", 400, "from 0 to 1023"},
		{"/api/cells?limit=-1", "", 400, "from 0 to 1000"},
		{"/api/groups?by=town", "", 400, "enb, tai or eai"},
		{"/api/ladder/7", "", 404, "does not hold"},
		{"/api/capture?cells=tai:001-01/99", "", 400, "no cell"},
		{"/api/decode", `{"proto": "s1ap", "hex": "0"}`, 400, "pairs of hex digits"},
		{"/api/timeline?cell=411/1&lat=35", "", 400, "lat and lon go together"},
		{"/api/timeline?cell=411/1&lat=NaN&lon=1", "", 400, "within 90"},
		{"/api/area", `{}`, 400, "there is no shape"},
		{"/api/area", `{"circles": [{"centre": [35], "radius_km": 1}]}`, 400, "a point is [latitude, longitude]"},
		{"/api/area", `{"circles": [{"centre": [35, 139], "radius_km": -1}]}`, 400, "radius"},
		{"/api/area", `{"polygons": [[[35, 139]]]}`, 400, "coordinates: "},
		{"/api/cap", `{"name": "a.xml", "data": "PGEvPg=="}`, 400, "a.xml:1:1"},
		{"/api/audit", `{"files": []}`, 400, "there is no capture"},
		{"/api/audit", `{"files": [{"name": "a.xml", "data": "PGEvPg=="}]}`, 400, "a.xml: this is not a pcap"},
		{"/api/events?after=x", "", 400, "whole number"},
	} {
		w := r.call(c.path, c.body)
		assert.Equal(t, c.status, w.Code, "%s %.60s", c.path, c.body)
		assert.Contains(t, w.Body.String(), c.says)
	}
	assert.Zero(t, ask[status](r, "/api/status", "").Steps)
}

func TestLoopbackChecksHostOriginAndContentType(t *testing.T) {
	r := local(t)
	for _, c := range []struct {
		header, value string
		status        int
	}{
		{"Host", "localhost:9", 200}, {"Host", "[::1]:8080", 200}, {"Origin", "http://127.0.0.1:8080", 200},
		{"Content-Type", "application/json; charset=utf-8", 200},
		{"Host", "other.example:8080", 403}, {"Host", "127.0.0.1.other.example", 403}, {"Host", "localhost.other.example", 403},
		{"Origin", "http://other.example", 403}, {"Origin", "http://127.0.0.1:8081", 403}, {"Origin", "null", 403},
		{"Sec-Fetch-Site", "cross-site", 403}, {"Content-Type", "text/plain", 415}, {"Content-Type", "", 415},
	} {
		before := r.status().Steps
		assert.Equal(t, c.status, r.call("/api/steps", quake, c.header, c.value).Code, c)
		assert.Equal(t, c.status == 200, r.status().Steps > before, c)
	}
	assert.Equal(t, 403, r.call("/", "", "Host", "other.example").Code)
	assert.Contains(t, r.call("/", "").Header().Get("Content-Security-Policy"), "default-src 'none'")
	assert.Equal(t, "http://127.0.0.1:8080/", r.URL())
}

func TestOtherAddressesDemandAToken(t *testing.T) {
	for address, given := range map[string]string{"0.0.0.0:80": "", "[::]:80": "", "192.0.2.1:80": "", "192.0.2.2:80": "my-token", "127.0.0.1:80": "my-token"} {
		r := newRig(t, address, given)
		_, token, _ := strings.Cut(r.URL(), "#token=")
		assert.True(t, token == given && given != "" || given == "" && len(token) == 26, token)
		for _, path := range []string{"/api/status", "/api/events", "/api/scenario", "/metrics"} {
			for _, wrong := range []string{"", "Bearer ", "Bearer " + token[1:], "Bearer " + token + "x", "Basic " + token} {
				assert.Equal(t, 401, r.call(path, "", "Authorization", wrong).Code, path)
			}
		}
		assert.Equal(t, 401, r.call("/api/steps", quake).Code)
		assert.Equal(t, 200, r.call("/api/steps", quake, "Authorization", "Bearer "+token).Code)
		assert.Equal(t, "ok\n", r.call("/healthz", "").Body.String())
		assert.NotContains(t, r.call("/", "").Body.String(), token)
	}
	_, err := New(named{address: "0.0.0.0:80"}, Config{Token: "short"})
	assert.ErrorContains(t, err, "8 to 256 characters")
}

func TestAnAddressWithNoHostIsOnLoopback(t *testing.T) {
	for _, address := range []string{":0", "0"} {
		l, err := Listen(address)
		require.NoError(t, err)
		assert.True(t, l.Addr().(*net.TCPAddr).IP.IsLoopback())
		l.Close()
	}
	_, err := Listen("")
	assert.ErrorContains(t, err, "write HOST:PORT")
}

func TestEventStream(t *testing.T) {
	r := local(t)
	server := httptest.NewServer(r)
	defer server.Close()
	open := func() *http.Response {
		response, err := server.Client().Get(server.URL + "/api/events")
		require.NoError(t, err)
		return response
	}
	response := open()
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	untilStatus := func() (text string) {
		for lines.Scan() {
			if text += lines.Text() + "\n"; strings.HasPrefix(lines.Text(), `data: {"mode"`) {
				break
			}
		}
		return text
	}
	assert.Contains(t, untilStatus(), "event: status\n"+`data: {"mode":"sandbox","now_ms":0,`)
	ask[sandbox.Step](r, "/api/steps", quake)
	r.clock.Add(tick)
	assert.Regexp(t, `event: row\ndata: \{.*"name":"started".*"count":5`, untilStatus())
	r.clock.Add(tick)
	assert.NotContains(t, untilStatus(), "event: row")

	for i := 2; i <= maxStreams+1; i++ {
		more := open()
		defer more.Body.Close()
		assert.Equal(t, i > maxStreams, more.StatusCode == http.StatusServiceUnavailable)
	}
}
