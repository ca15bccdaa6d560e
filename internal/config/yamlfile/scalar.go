package yamlfile

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/xrash/smetrics"
)

func setScalar(v reflect.Value, text string) error {
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := parseDuration(text)
		v.SetInt(int64(d))
		return err
	case v.Kind() == reflect.String:
		v.SetString(text)
	case v.Kind() == reflect.Bool:
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true", "yes":
			v.SetBool(true)
		case "false", "no":
			v.SetBool(false)
		default:
			return fmt.Errorf("write true or false, not %.40q", text)
		}
	case v.CanFloat():
		f, err := ParseNumber(text)
		v.SetFloat(f)
		return err
	default:
		return setInteger(v, text)
	}
	return nil
}

func setInteger(v reflect.Value, text string) error {
	f, err := ParseNumber(text)
	switch {
	case err != nil || f != math.Trunc(f):
		return fmt.Errorf("%.40q is not a whole number", text)
	case math.Abs(f) > 1<<53, v.CanInt() && v.OverflowInt(int64(f)), v.CanUint() && (f < 0 || v.OverflowUint(uint64(f))):
		return fmt.Errorf("%.40s is out of range", text)
	case v.CanInt():
		v.SetInt(int64(f))
	default:
		v.SetUint(uint64(f))
	}
	return nil
}

// ParseNumber reads a decimal, or hex after 0x. A leading zero is not octal.
func ParseNumber(text string) (float64, error) {
	s := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "\u2212", "-")
	if digits, ok := strings.CutPrefix(s, "0x"); ok {
		if n, err := strconv.ParseUint(digits, 16, 53); err == nil {
			return float64(n), nil
		}
	} else if f, err := strconv.ParseFloat(s, 64); err == nil && !math.IsNaN(f) && !math.IsInf(f, 0) {
		return f, nil
	}
	return 0, fmt.Errorf("%.40q is not a number, such as 12 or 2.5", text)
}

var durationUnits = strings.NewReplacer(" ", "", "min", "m", "sec", "s")

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(durationUnits.Replace(strings.ToLower(text)))
	if err != nil || d <= 0 || d > 7*24*time.Hour {
		return 0, fmt.Errorf("%.40q is not a length of time: write a number above 0 and its unit, such as 500ms, 10s or 2min, up to 168h", text)
	}
	return d, nil
}

// OneOf stores in target the choice that text names, in any letter case. It
// suits an UnmarshalText method.
func OneOf[T ~string](target *T, text []byte, choices ...T) error {
	var names []string
	for _, c := range choices {
		if fold(strings.TrimSpace(string(text))) == fold(string(c)) {
			*target = c
			return nil
		}
		names = append(names, string(c))
	}
	return &choiceError{string(text), names}
}

// choiceError keeps the choices, which is how a schema learns them.
type choiceError struct {
	text    string
	choices []string
}

func (e *choiceError) Error() string {
	return fmt.Sprintf("%.40q is not known: %s", e.text, Choices(e.text, e.choices))
}

// Choices is the remedy for a name that is not among valid: the nearest one if
// it looks like a slip, and the list unless it is very long.
func Choices(name string, valid []string) string {
	if len(valid) == 0 {
		return "there is none to choose from"
	}
	nearest, distance := "", math.MaxInt
	for _, v := range valid {
		if d := smetrics.WagnerFischer(fold(name[:min(len(name), 80)]), fold(v), 1, 1, 1); d < distance {
			nearest, distance = v, d
		}
	}
	list := "the choices are " + strings.Join(valid, ", ")
	switch {
	case len(valid) > 70:
		return fmt.Sprintf("the nearest is %q", nearest)
	case distance <= max(len(nearest)/3, min(len(nearest)-1, 2)):
		return fmt.Sprintf("did you mean %q? (%s)", nearest, list)
	}
	return list
}

// CheckFormat refuses a file that has no format number, or a later one than
// this program reads. Call it before Decode, which would blame the new keys.
func CheckFormat(root *Node, newest int) error {
	if root.Kind != Map {
		return wrongKind(root, "the file", Map)
	}
	node := root.Get("format")
	if node == nil {
		return root.Errorf("the format is not stated: start the file with \"format: %d\"", newest)
	}
	var format int
	if err := decode(node, "format", reflect.ValueOf(&format).Elem()); err != nil {
		return err
	}
	if format < 1 || format > newest {
		return node.Errorf("format %d is not one that this bench reads: write %d, or upgrade bench if a newer one wrote the file", format, newest)
	}
	return nil
}
