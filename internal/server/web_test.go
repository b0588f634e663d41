package server_test

import (
	"bufio"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/server"
)

const duelJSON = `{"match_id": "m", "teams": [{"players": [{"id": "ann"}], "rank": 1}, {"players": [{"id": "bob"}], "rank": 2}]}`

// send makes a request such as "GET /v1/ladders", with headers such as "Origin: null".
func (f *fixture) send(route, body string, headers ...string) *http.Response {
	f.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(f.ctx, method, "http://"+f.server.HTTPAddr()+path, strings.NewReader(body))
	f.ok(err)
	request.Header.Set("Content-Type", "application/json")
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultTransport.RoundTrip(request)
	f.ok(err)
	f.Cleanup(func() { _ = response.Body.Close() })
	return response
}

func (f *fixture) answers(response *http.Response, status int, mentioning string) {
	f.Helper()
	body, err := io.ReadAll(response.Body)
	f.ok(err)
	if response.StatusCode != status || !strings.Contains(string(body), mentioning) {
		f.Errorf("%s %s: got %d %.300s, want %d mentioning %q",
			response.Request.Method, response.Request.URL.Path, response.StatusCode, body, status, mentioning)
	}
}

func TestIDsAreOpaqueInPaths(t *testing.T) {
	f := withConfig(t, server.Config{})
	for _, id := range []string{"eu/west", "steam:7", "{a} b", "50%", "%2F", "a/%2F", "a+b?c#d", "..", "/", "x/watch", "Zoë"} {
		name := url.PathEscape(id)
		f.answers(f.send("PUT /v1/ladders/"+name, `{}`), http.StatusOK, `"`+id+`"`)
		f.answers(f.send("POST /v1/ladders/"+name+"/results", strings.Replace(duelJSON, "ann", id, 1)), http.StatusOK, `"player_id"`)
		f.same("games of "+id, f.players(id, id)[0].GetGames() == 1, true)
		f.answers(f.send("GET /v1/ladders/"+name+"/players/"+name+"/history", ""), http.StatusOK, `"`+id+`"`)
		f.answers(f.send("GET /v1/ladders/"+name+"/players?player_ids="+url.QueryEscape(id), ""), http.StatusOK, `"`+id+`"`)
		f.create(ticket("5v5", id, id))
		f.answers(f.send("DELETE /v1/queues/5v5/tickets/"+name, ""), http.StatusOK, "TICKET_STATE_CANCELLED")
	}
}

func TestBadRequestsAreRefusedInJSON(t *testing.T) {
	f := withConfig(t, server.Config{Limits: access.Limits{MessageBytes: 500}})
	const report = "POST /v1/ladders/default/results"
	f.answers(f.send(report, strings.Replace(duelJSON, "rank", "rnak", 1)), http.StatusBadRequest, "rnak")
	f.answers(f.send(report, duelJSON+duelJSON), http.StatusBadRequest, "after top-level value")
	f.answers(f.send(report, duelJSON+strings.Repeat(" ", 500)), http.StatusRequestEntityTooLarge, "limit of 500 bytes")
	f.answers(f.send("GET /v1/ladders/default/leaderboard?pagesize=1", ""), http.StatusBadRequest, "pagesize")
	f.answers(f.send("GET /v1/ladders/%FF", ""), http.StatusBadRequest, "UTF-8")
	f.answers(f.send("GET /v1/ladders/missing", ""), http.StatusNotFound, "LADDER_NOT_FOUND")
	f.answers(f.send("GET /v1/queues/1v1/tickets/missing/watch", ""), http.StatusNotFound, "TICKET_NOT_FOUND")
	f.answers(f.send("GET /v1/nothing", ""), http.StatusNotFound, "no route")
	f.answers(f.send("DELETE /v1/ladders", ""), http.StatusMethodNotAllowed, "no route")
	f.answers(f.send("GET /debug/pprof/", ""), http.StatusNotFound, "")
	f.same("results", f.status().GetResults(), int64(0))
}

func TestAWebPageCannotDriveAKeylessServer(t *testing.T) {
	f := withConfig(t, server.Config{})
	const report = "POST /v1/ladders/default/results"
	for _, header := range []string{"Host: page.example", "Host: localhost.example", "Origin: http://page.example", "Origin: http://127.0.0.1:1", "Origin: null", "Sec-Fetch-Site: cross-site"} {
		f.answers(f.send(report, duelJSON, header), http.StatusForbidden, "FOREIGN_ORIGIN")
		f.answers(f.send("GET /metrics", "", header), http.StatusForbidden, "FOREIGN_ORIGIN")
		f.answers(f.send("GET /", "", header), http.StatusForbidden, "FOREIGN_ORIGIN")
	}
	for _, kind := range []string{"", "text/plain", "text/plain; application/json", "application/x-www-form-urlencoded"} {
		f.answers(f.send(report, duelJSON, "Content-Type: "+kind), http.StatusUnsupportedMediaType, "NOT_JSON")
	}
	f.same("results", f.status().GetResults(), int64(0))
	for _, header := range []string{"Host: localhost:8080", "Host: [::1]", "Origin: http://" + f.server.HTTPAddr(), "Content-Type: application/json; charset=utf-8"} {
		f.answers(f.send(report, duelJSON, header), http.StatusOK, "receipt")
	}
}

func TestHTTPIsUnderTheSameKeys(t *testing.T) {
	f := withConfig(t, server.Config{APIKeys: keyFile(t), Pprof: true})
	keys := []string{"wrong", "reader-key", "game-key", "admin-key"}
	for route, want := range map[string][4]int{
		"GET /healthz":                     {200, 200, 200, 200},
		"GET /readyz":                      {200, 200, 200, 200},
		"GET /":                            {200, 200, 200, 200},
		"GET /assets/main.js":              {200, 200, 200, 200},
		"GET /openapi.json":                {200, 200, 200, 200},
		"GET /metrics":                     {401, 200, 200, 200},
		"GET /v1/ladders":                  {401, 200, 200, 200},
		"POST /v1/ladders/default/results": {401, 403, 200, 200},
		"GET /v1/ladders/default/log":      {401, 403, 403, 200},
		"GET /debug/pprof/":                {401, 403, 403, 200},
	} {
		for i, key := range keys {
			f.answers(f.send(route, duelJSON, "Authorization: Bearer "+key, "Host: skill.example", "Content-Type: application/x-www-form-urlencoded"), want[i], "")
		}
	}
}

func TestTheDashboardTakesOnlyItsOwnPaths(t *testing.T) {
	f := withConfig(t, server.Config{})
	f.same("address", f.server.DashboardURL(), "http://"+f.server.HTTPAddr()+"/")
	f.answers(f.send("GET /", ""), http.StatusOK, "<title>Skillserver")
	f.answers(f.send("POST /", "{}"), http.StatusMethodNotAllowed, "")
	for _, route := range []string{"GET /ladder", "POST /ladder", "GET /assets/", "GET /assets/%2e%2e/index.html"} {
		f.answers(f.send(route, "{}"), http.StatusNotFound, "")
	}
}

func TestAStopEndsAnHTTPStreamWithItsReason(t *testing.T) {
	f := withConfig(t, server.Config{})
	f.create(ticket("1v1", "t", "ann"))
	lines := bufio.NewScanner(f.send("GET /v1/queues/1v1/tickets/t/watch", "").Body)
	next := func(mentioning string) {
		t.Helper()
		if !lines.Scan() || !strings.Contains(lines.Text(), mentioning) {
			t.Fatalf("got %q and %v, want a line mentioning %q", lines.Text(), lines.Err(), mentioning)
		}
	}
	next("TICKET_STATE_QUEUED")
	f.server.Stop()
	next("SERVER_STOPPING")
	if lines.Scan() || lines.Err() != nil {
		t.Errorf("got %q and %v, want a clean end", lines.Text(), lines.Err())
	}
}
