package results

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"
	"unicode"
)

const defaultTimeout = 10 * time.Second

// Influx names a bucket on an InfluxDB server of version 1.6 or later.
// Printing it shows no secret.
type Influx struct {
	URL    string // such as http://localhost:8086
	Token  string `json:"-"` // user:password for 1.x
	Org    string // only 2.x needs one
	Bucket string // database, or database/retention-policy, for 1.x

	// Timeout bounds each request. Zero means 10 seconds.
	Timeout time.Duration
}

// Validate finds what is wrong without asking the server.
func (c Influx) Validate() error {
	if _, err := c.parseURL(); err != nil {
		return err
	}
	switch {
	case c.Bucket == "":
		return errors.New("no InfluxDB bucket is set: give --influx-bucket, or set INFLUX_BUCKET")
	case strings.HasPrefix(c.Bucket, "/") || strings.ContainsFunc(c.Bucket, unicode.IsControl):
		return fmt.Errorf("%q is not an InfluxDB bucket: write a name, or database/retention-policy for 1.x", c.Bucket)
	case strings.ContainsFunc(c.credentials(), unicode.IsControl):
		return errors.New("the InfluxDB token holds a line break or another control character: set INFLUX_TOKEN to the token alone")
	case c.Timeout < 0:
		return fmt.Errorf("the InfluxDB time-out %v is negative", c.Timeout)
	}
	return nil
}

// parseURL quotes nothing in its errors that might hold a password.
func (c Influx) parseURL() (*url.URL, error) {
	if c.URL == "" {
		return nil, errors.New("no InfluxDB URL is set: give --influx-url, or set INFLUX_HOST")
	}
	u, err := url.Parse(c.URL)
	if err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != "" &&
		!strings.ContainsAny(c.URL, "?#") && !strings.Contains(u.Path, "@") {
		return u, nil
	}
	const form = "is not of the form http://host:8086 or https://host/path"
	if strings.ContainsAny(c.URL, "@?#") {
		return nil, fmt.Errorf("the InfluxDB URL %s: put credentials in INFLUX_TOKEN instead", form)
	}
	return nil, fmt.Errorf("the InfluxDB URL %q %s", c.URL, form)
}

// server is the URL in one spelling, and without credentials.
func (c Influx) server() string {
	u, err := c.parseURL()
	if err != nil {
		return "an invalid URL"
	}
	u.User, u.Host = nil, strings.ToLower(u.Host)
	return strings.TrimRight(u.String(), "/")
}

// credentials is the token, or else the user and password in the URL.
func (c Influx) credentials() string {
	u, err := c.parseURL()
	if c.Token != "" || err != nil || u.User == nil {
		return c.Token
	}
	password, _ := u.User.Password()
	return u.User.Username() + ":" + password
}

// String names the bucket and the server.
func (c Influx) String() string { return fmt.Sprintf("bucket %q at %s", c.Bucket, c.server()) }

// GoString keeps secrets out of %#v as well.
func (c Influx) GoString() string { return c.String() }
