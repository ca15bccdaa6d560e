package ims

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"regexp"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"

	"ltebench/internal/network/trace"
	"ltebench/internal/proto/simservs"
	"ltebench/internal/proto/sipmsg"
	"ltebench/internal/run/eventlog"
	"ltebench/results/journal"
)

// settings is the XCAP server of the Ut interface (TS 24.623). It asks for no
// authentication, since only the one USIM can reach it.
type settings struct {
	journal eventlog.Recorder

	mu       sync.Mutex
	document *simservs.Element
	version  int
}

func (n *ims) serveXCAP() (*settings, error) {
	const port, maxConnections, patience = 80, 16, time.Minute
	listener, err := n.stack.Host().Listen(port)
	if err != nil {
		return nil, err
	}
	s := &settings{journal: n.Journal, document: simservs.New()}
	server := &http.Server{Handler: s, ReadTimeout: patience, WriteTimeout: patience, MaxHeaderBytes: 8 << 10, ErrorLog: log.New(io.Discard, "", 0)}
	n.stack.Go(func(ctx context.Context) {
		context.AfterFunc(ctx, func() { _ = server.Close() })
		_ = server.Serve(netutil.LimitListener(listener, maxConnections)) // until the IMS stops
	})
	return s, nil
}

// documentPath takes any XCAP root, which the operator chooses.
var documentPath = regexp.MustCompile(`/simservs\.ngn\.etsi\.org/users/([^/]+)/simservs(?:\.xml)?(?:/~~/(.+))?$`)

func (s *settings) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, simservs.MaxSize))
	x := trace.XCAP{
		Method: r.Method, Identity: strings.Trim(r.Header.Get("X-3GPP-Intended-Identity"), `"`),
		ContentType: sipmsg.ParseValue(r.Header.Get("Content-Type")).Main, Body: strings.ToValidUTF8(string(body), "\uFFFD"),
	}
	var answer []byte
	s.mu.Lock()
	if found := documentPath.FindStringSubmatch(r.URL.Path); err != nil {
		x.Status = http.StatusRequestEntityTooLarge
	} else if found == nil {
		x.Status = http.StatusNotFound
	} else {
		x.User, x.Selector = found[1], found[2]
		x.Status, answer = s.act(x, r.Header.Get("If-Match"), body, w.Header())
	}
	fields := x.Fields(s.document)
	w.Header().Set("ETag", s.tag())
	s.mu.Unlock()

	r.Body = io.NopCloser(bytes.NewReader(body))
	m := &journal.Message{Layer: journal.XCAP, Direction: journal.Uplink, Name: x.Name(), Fields: fields}
	if request, dumpErr := httputil.DumpRequest(r, true); err == nil && dumpErr == nil {
		m.PDU, m.Dissector = request, "http"
	}
	s.journal.Append(journal.Event{Message: m})
	w.WriteHeader(x.Status)
	_, _ = w.Write(answer) // the UE may have gone
}

func (s *settings) tag() string { return fmt.Sprintf(`"%d"`, s.version) }

// act follows RFC 4825 clause 8.
func (s *settings) act(x trace.XCAP, ifMatch string, body []byte, headers http.Header) (status int, answer []byte) {
	selector, err := simservs.ParseSelector(x.Selector)
	changed, created := s.document, false
	switch {
	case err != nil:
		return http.StatusBadRequest, nil
	case ifMatch != "" && ifMatch != "*" && !strings.Contains(ifMatch, s.tag()):
		return http.StatusPreconditionFailed, nil
	case x.Method == http.MethodGet:
		headers.Set("Content-Type", selector.Type())
		answer, err = s.document.Get(selector)
	case x.Method == http.MethodDelete:
		changed, err = s.document.Delete(selector)
	case x.Method != http.MethodPut:
		return http.StatusMethodNotAllowed, nil
	case !strings.EqualFold(x.ContentType, selector.Type()) && (x.Selector != "" || x.ContentType != "application/simservs+xml"):
		return http.StatusUnsupportedMediaType, nil
	default:
		changed, created, err = s.document.Put(selector, body)
	}
	if errors.Is(err, simservs.ErrNotFound) {
		return http.StatusNotFound, nil
	} else if err != nil {
		reason := "constraint-failure"
		if errors.Is(err, simservs.ErrNoParent) {
			reason = "no-parent"
		}
		headers.Set("Content-Type", "application/xcap-error+xml")
		return http.StatusConflict, []byte(`<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><` + reason + `/></xcap-error>`)
	}
	if changed != s.document {
		s.document, s.version = changed, s.version+1
	}
	if created {
		return http.StatusCreated, nil
	}
	return http.StatusOK, answer
}

// Provision changes a service in the user's document, as the operator would.
func (s *Server) Provision(service simservs.Service, to simservs.Status) error {
	return s.do(func(n *ims) error {
		n.settings.mu.Lock()
		defer n.settings.mu.Unlock()
		changed, err := n.settings.document.With(service, to)
		if err != nil {
			return fmt.Errorf("%w: it has left no place for %s in its document: %w", ErrUEState, service, err)
		}
		n.settings.document, n.settings.version = changed, n.settings.version+1
		return nil
	})
}
