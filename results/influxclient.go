package results

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"ltebench/internal/run/safetext"
)

const maxAnswer = 64 << 10

// errRejected marks a server that works but did not take some of the points.
var errRejected = errors.New("InfluxDB rejected points")

// influxClient writes batches to one bucket. It is not for concurrent use.
type influxClient struct {
	cfg    Influx
	http   *http.Client
	writer api.WriteAPIBlocking
	legacy bool  // the server has /write only
	down   error // why the server is not worth asking again
}

func newInfluxClient(cfg Influx) *influxClient {
	cfg.Timeout = cmp.Or(cfg.Timeout, defaultTimeout)
	c := &influxClient{cfg: cfg, http: &http.Client{
		Timeout:   cfg.Timeout,
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment},
		// A redirected POST turns into a GET, whose success would mean nothing.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	authorization := ""
	if token := cfg.credentials(); token != "" {
		authorization = "Token " + token
	}
	service := influxhttp.NewService(cfg.server()+"/", authorization, influxhttp.DefaultOptions().SetHTTPDoer(c))
	c.writer = api.NewWriteAPIBlocking(cfg.Org, cfg.Bucket, service, write.DefaultOptions())
	return c
}

func (c *influxClient) close() { c.http.CloseIdleConnections() }

// write stores lines of points. After any failure but errRejected it fails at once, so
// that an outage costs one time-out however many runs are waiting.
func (c *influxClient) write(ctx context.Context, lines string) error {
	return c.send(ctx, func() error { return c.writer.WriteRecord(ctx, lines) })
}

// Check finds out whether the server would take points, by a write that holds
// none. Like any write, it creates a missing 1.x database.
func (c Influx) Check(ctx context.Context) error {
	if err := c.Validate(); err != nil {
		return err
	}
	client := newInfluxClient(c)
	defer client.close()
	return client.send(ctx, func() error {
		err := client.writer.WriteRecord(ctx, "# bench")
		// Version 2.0 says this, once it has accepted the token and found the bucket.
		if refused, ok := errors.AsType[*refusal](err); ok && strings.Contains(refused.message, "writing requires points") {
			return nil
		}
		return err
	})
}

func (c *influxClient) send(ctx context.Context, post func() error) error {
	if c.down != nil {
		return c.down
	}
	var refused *refusal
	err := post()
	if !c.legacy && errors.As(err, &refused) && refused.lacksEndpoint() {
		c.legacy = true
		err = post()
	}
	if errors.As(err, &refused) && refused.lacksDatabase() {
		if err := c.createDatabase(ctx); err != nil {
			c.down = fmt.Errorf("cannot create the missing %v: %w; have an administrator create the database", c.cfg, err)
			return c.down
		}
		err = post()
	}
	if err == nil {
		return nil
	}
	if err = c.explain(ctx, err); !errors.Is(err, errRejected) {
		c.down = err
	}
	return err
}

// Do is the client library's way out. It turns a request into the 1.x kind if
// need be, and reads failures itself, since each version words them differently.
func (c *influxClient) Do(req *http.Request) (*http.Response, error) {
	if c.legacy {
		database, policy, _ := strings.Cut(c.cfg.Bucket, "/")
		req.URL.Path, req.URL.RawPath = strings.TrimSuffix(req.URL.Path, "api/v2/write")+"write", ""
		req.URL.RawQuery = url.Values{"db": {database}, "rp": {policy}, "precision": {"n"}}.Encode()
		c.authorize1x(req)
	}
	resp, err := c.http.Do(req)
	if err != nil || resp.StatusCode == http.StatusNoContent {
		return resp, err
	}
	defer func() { _ = resp.Body.Close() }()
	return nil, c.readRefusal(resp)
}

func (c *influxClient) authorize1x(req *http.Request) {
	if user, password, ok := strings.Cut(c.cfg.credentials(), ":"); ok {
		req.SetBasicAuth(user, password)
	}
}

func (c *influxClient) createDatabase(ctx context.Context) error {
	database, policy, _ := strings.Cut(c.cfg.Bucket, "/")
	statement := "CREATE DATABASE " + quoteIdentifier(database)
	if policy != "" {
		statement += " WITH NAME " + quoteIdentifier(policy)
	}
	form := strings.NewReader(url.Values{"q": {statement}}.Encode())
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, c.cfg.server()+"/query", form)
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	c.authorize1x(req)
	resp, err := c.http.Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	// A statement that failed still comes with status 200.
	if r := c.readRefusal(resp); r.status != http.StatusOK || r.message != "" {
		return r
	}
	return nil
}

func quoteIdentifier(name string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `"`
}

// refusal is any answer but success.
type refusal struct {
	status  int
	message string // empty unless it is in one of InfluxDB's forms
}

func (c *influxClient) readRefusal(resp *http.Response) *refusal {
	var body struct {
		Error   string `json:"error"`   // 1.x and 3
		Message string `json:"message"` // 2.x
		Results [1]struct {
			Error string `json:"error"`
		} `json:"results"`
	}
	_ = json.NewDecoder(io.LimitReader(resp.Body, maxAnswer)).Decode(&body) // the status alone will do
	message := cmp.Or(body.Error, body.Message, body.Results[0].Error, resp.Header.Get("X-Influxdb-Error"))
	token := c.cfg.credentials()
	_, password, _ := strings.Cut(token, ":")
	for _, secret := range []string{token, password} {
		// A password such as "base" must not hide what the status means.
		if secret != "" && !strings.HasPrefix(message, noDatabase) {
			message = strings.ReplaceAll(message, secret, "[secret]")
		}
	}
	return &refusal{resp.StatusCode, safetext.Clip(safetext.OneLine(message), 2*safetext.MaxLabel)}
}

const noDatabase = "database not found"

func (r *refusal) lacksEndpoint() bool { return r.status == http.StatusNotFound && r.message == "" }

func (r *refusal) lacksDatabase() bool {
	return r.status == http.StatusNotFound && strings.HasPrefix(r.message, noDatabase)
}

func (r *refusal) Error() string {
	return fmt.Sprintf("HTTP %d, %s", r.status, cmp.Or(r.message, http.StatusText(r.status)))
}

// explain adds the destination and the remedy.
func (c *influxClient) explain(ctx context.Context, err error) error {
	const later = "`bench sync` sends the points later"
	var (
		refused *refusal
		failed  *url.Error
		remedy  string
	)
	switch {
	case ctx.Err() != nil:
		err, remedy = context.Cause(ctx), later
	case errors.As(err, &failed) && failed.Timeout():
		err, remedy = fmt.Errorf("no answer within %v", c.cfg.Timeout), later
	case failed != nil:
		err, remedy = failed.Err, "check the URL and that the server is up; "+later
	case !errors.As(err, &refused):
		return fmt.Errorf("%w for %v: %w", errRejected, c.cfg, err)
	case refused.status == http.StatusUnauthorized || refused.status == http.StatusForbidden:
		remedy = "set INFLUX_TOKEN to a token that may write there (user:password for 1.x)"
	case refused.status == http.StatusUnprocessableEntity || strings.Contains(refused.message, "partial write"):
		return fmt.Errorf("%w for %v: %w; use a bucket that only the bench writes to, "+
			"with a retention that reaches back to the run and room for its series", errRejected, c.cfg, err)
	case refused.status == http.StatusRequestEntityTooLarge:
		return fmt.Errorf("%w for %v: %w; raise the limit on a request's size in the server or its proxy", errRejected, c.cfg, err)
	case refused.status == http.StatusBadRequest && strings.Contains(refused.message, "unable to parse"):
		return fmt.Errorf("%w for %v: %w", errRejected, c.cfg, err)
	case refused.status >= 300 && refused.status < 400:
		remedy = "give the URL that the server redirects to"
	case refused.status < 300 || refused.lacksEndpoint():
		remedy = "this is not how InfluxDB answers, so check the URL"
	case refused.status == http.StatusNotFound || strings.Contains(refused.message, "retention policy not found"):
		remedy = "create it, or correct INFLUX_BUCKET and INFLUX_ORG"
	case refused.status == http.StatusBadRequest && c.cfg.Org == "" && strings.Contains(refused.message, "org"):
		remedy = "set INFLUX_ORG"
	default:
		remedy = "see the server's log; " + later
	}
	return fmt.Errorf("cannot write to InfluxDB %v: %w; %s", c.cfg, err, remedy)
}
