package attenuator

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A driver serves one URL scheme.
type driver struct {
	scheme, alias string
	rest          string // what a user should write after the scheme
	password      bool
	check         func(*url.URL) error
	connect       func(device, Options) (protocol, *link) // does no I/O
}

func (d driver) form() string { return d.scheme + "://" + d.rest }

func drivers() []driver {
	const host = "HOST[:PORT]"
	return []driver{
		{scheme: "minicircuits+usb", rest: "[SERIAL]", check: checkSerialNumber, connect: miniCircuitsUSB},
		{scheme: "minicircuits+http", rest: host, password: true, check: checkHost, connect: miniCircuitsHTTP},
		{scheme: "minicircuits+telnet", rest: host, password: true, check: checkHost, connect: miniCircuitsTelnet},
		{scheme: "adaura+serial", rest: "/dev/PORT", check: checkPath, connect: adauraSerial},
		{scheme: "jfw+tcp", alias: "jfw+telnet", rest: host, check: checkHost, connect: jfwTCP},
		{scheme: "weinschel+tcp", alias: "weinschel+telnet", rest: host, check: checkHost, connect: weinschelTCP},
	}
}

// A device is a URL that has been understood.
type device struct {
	driver driver
	url    *url.URL
	stated Info // zero where the URL is silent
}

// String leaves out the password.
func (d device) String() string {
	return d.url.Scheme + "://" + d.url.Host + strings.TrimRight(d.url.EscapedPath(), "/")
}

func (d device) address(defaultPort string) string {
	return net.JoinHostPort(d.url.Hostname(), cmp.Or(d.url.Port(), defaultPort))
}

// CheckURL reports whether Open would understand the URL. It does no I/O.
func CheckURL(deviceURL string) error {
	_, err := parseURL(deviceURL)
	return err
}

// parseURL quotes only the scheme in its errors, because in a mistyped URL a
// password could be anywhere else.
func parseURL(raw string) (device, error) {
	scheme, _, hasScheme := strings.Cut(raw, "://")
	var forms []string
	for _, d := range drivers() {
		if !hasScheme || !strings.EqualFold(scheme, d.scheme) && !strings.EqualFold(scheme, cmp.Or(d.alias, d.scheme)) {
			forms = append(forms, d.form())
			continue
		}
		u, err := url.Parse(raw)
		if err != nil {
			return device{}, fmt.Errorf("the attenuator URL is malformed: write %s", d.form())
		}
		stated, err := statedIn(u)
		if err = cmp.Or(d.check(u), err, d.checkUser(u)); err != nil {
			return device{}, fmt.Errorf("the attenuator URL is not valid: %w; write %s", err, d.form())
		}
		return device{d, u, stated}, nil
	}
	valid := strings.Join(forms, " or ")
	if !hasScheme || strings.ContainsAny(scheme, ":@") {
		return device{}, fmt.Errorf("the attenuator URL has no scheme: write %s", valid)
	}
	return device{}, fmt.Errorf("unknown attenuator scheme %q: write %s", scheme, valid)
}

func (d driver) checkUser(u *url.URL) error {
	if u.User != nil && !d.password {
		return errors.New("this kind of unit takes no password")
	}
	return checkPassword(passwordIn(u))
}

func statedIn(u *url.URL) (stated Info, err error) {
	unknown := errors.New("only ?max=DB&step=DB&channels=N may end it, each once")
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil || u.Fragment != "" {
		return stated, unknown
	}
	for _, key := range slices.Sorted(maps.Keys(query)) {
		value := query.Get(key)
		switch {
		case len(query[key]) > 1:
			return stated, unknown
		case key == "max":
			if stated.Max, _ = decibels(value); stated.Max <= 0 || !stated.rangeKnown() {
				return stated, errors.New("max is the greatest attenuation in dB, such as 95")
			}
		case key == "step":
			if stated.Step, _ = decibels(value); stated.Step < finestStep || stated.Step > cmp.Or(stated.Max, greatestMax) {
				return stated, errors.New("step is the smallest change in dB, such as 0.25")
			}
		case key == "channels":
			if stated.Channels = number(value); stated.Channels < 1 || stated.Channels > mostChannels {
				return stated, fmt.Errorf("channels is a count from 1 to %d", mostChannels)
			}
		default:
			return stated, unknown
		}
	}
	return stated, nil
}

func checkHost(u *url.URL) error {
	if u.Hostname() == "" {
		return errors.New("it names no host")
	}
	if strings.Trim(u.Path, "/") != "" {
		return errors.New("nothing may follow the host and port but a range")
	}
	if u.Port() != "" {
		if port, err := strconv.ParseUint(u.Port(), 10, 16); err != nil || port == 0 {
			return errors.New("the port must be 1 to 65535")
		}
	}
	return nil
}

var serialNumber = regexp.MustCompile(`^[\w.-]{0,63}$`)

func checkSerialNumber(u *url.URL) error {
	if !serialNumber.MatchString(u.Host) || strings.Trim(u.Path, "/") != "" {
		return errors.New("it takes the serial number on the unit's label, or nothing if there is one unit")
	}
	return nil
}

func checkPath(u *url.URL) error {
	if u.Host != "" || strings.Trim(u.Path, "/") == "" {
		return errors.New("it takes the port's whole path, so three slashes")
	}
	return nil
}

// passwordIn also takes PASSWORD@HOST, since the units have no user names.
func passwordIn(u *url.URL) string {
	if password, ok := u.User.Password(); ok {
		return password
	}
	return u.User.Username()
}
