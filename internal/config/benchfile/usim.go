package benchfile

import (
	"errors"
	"os"
	"regexp"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/security"
	"ltebench/results/journal"
)

// USIM is the one card that the bench admits. The file names the environment
// variables that hold its keys, so that the file itself can be shared.
type USIM struct {
	yamlfile.Pos
	IMSI      string    `yaml:"imsi,required"`
	Algorithm algorithm `yaml:"algorithm,required"`
	KEnv      string    `yaml:"k_env,required"`
	OPcEnv    string    `yaml:"opc_env"`
	OPEnv     string    `yaml:"op_env"`
}

type algorithm security.Algorithm

func (a *algorithm) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(a, text, algorithm(security.XOR), algorithm(security.Milenage))
}

var (
	validIMSI = regexp.MustCompile(`^[0-9]{14,15}$`)
	validEnv  = regexp.MustCompile(`^([A-Za-z_][A-Za-z0-9_]*)?$`)
	keyLike   = regexp.MustCompile(`[0-9A-Fa-f]{24}`)
)

func (u *USIM) check() error {
	for _, name := range []string{u.KEnv, u.OPcEnv, u.OPEnv} {
		if !validEnv.MatchString(name) || keyLike.MatchString(name) {
			return u.Errorf("k_env, opc_env and op_env take the name of an environment variable, such as BENCH_USIM_K: put the key in that variable")
		}
	}
	switch milenage := u.Algorithm == algorithm(security.Milenage); {
	case u.IMSI == "":
		return u.Errorf("imsi is empty: copy it from the USIM's data sheet, or from bench dut at AT+CIMI")
	case !validIMSI.MatchString(u.IMSI):
		return u.Errorf("imsi must be 14 or 15 digits: has it lost its leading zeros?")
	case milenage && (u.OPcEnv == "") == (u.OPEnv == ""):
		return u.Errorf("milenage needs either opc_env or op_env")
	case !milenage && u.OPcEnv+u.OPEnv != "":
		return u.Errorf("xor has no OP or OPc: delete it, or set algorithm: milenage")
	}
	return nil
}

// publicCard is for a model rig whose file names no USIM. Its keys are
// published: in TS 34.108 for XOR, and as test set 1 of TS 35.208 for Milenage.
func publicCard(rig journal.Rig) (security.USIM, error) {
	card := security.USIM{IMSI: "001010123456063", Algorithm: security.XOR}
	if rig == journal.Virtual {
		err := card.K.UnmarshalText([]byte("000102030405060708090a0b0c0d0e0f"))
		return card, err
	}
	card.Algorithm = security.Milenage
	err := errors.Join(
		card.K.UnmarshalText([]byte("465b5ce8b199b49faa5f0a2ee238a6bc")),
		card.OPc.UnmarshalText([]byte("cd63cb71954a9f4e48a5994e37a02baf")))
	return card, err
}

// Card returns the USIM with its keys, from the environment.
func (f *File) Card() (security.USIM, error) {
	u := f.DUT.USIM
	if u == nil {
		return publicCard(f.Rig)
	}
	card := security.USIM{IMSI: u.IMSI, Algorithm: security.Algorithm(u.Algorithm)}
	for _, key := range []struct {
		name string
		to   *security.Key
	}{{u.KEnv, &card.K}, {u.OPcEnv, &card.OPc}, {u.OPEnv, &card.OP}} {
		if key.name == "" {
			continue
		}
		if err := key.to.UnmarshalText([]byte(os.Getenv(key.name))); err != nil {
			return card, u.Errorf("the environment variable %s does not hold a key: set it to 32 hex digits", key.name)
		}
	}
	if err := card.Validate(); err != nil {
		return card, u.Errorf("%w", err)
	}
	return card, nil
}
