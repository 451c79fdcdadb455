package profile

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

//go:embed builtin/*.toml
var builtin embed.FS

// ErrUnknown is wrapped by the error for a name that is neither built in nor a file.
var ErrUnknown = errors.New("unknown profile")

// Names lists the built-in profiles.
func Names() []string { return []string{"all", "bike", "car", "drive", "foot"} }

// Text returns the file of a built-in profile.
func Text(name string) (string, error) {
	text, err := builtin.ReadFile("builtin/" + strings.ToLower(name) + ".toml")
	if err != nil {
		return "", fmt.Errorf("%w %q; the profiles are %s", ErrUnknown, name, strings.Join(Names(), ", "))
	}
	return string(text), nil
}

// Exists returns an error that wraps ErrUnknown if name is neither built in nor the path of a file.
func Exists(name string) error {
	_, unknown := Text(name)
	if _, err := os.Stat(name); unknown != nil && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w, or a file of your own", unknown)
	}
	return nil
}

// Load returns the built-in profile of that name, or else reads the file at that path.
func Load(name string) (*Profile, error) {
	if text, err := Text(name); err == nil {
		return Parse(strings.ToLower(name), text)
	}
	if err := Exists(name); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return Parse(name, string(content))
}

// Parse reads the text of a profile. The name is for errors and for Name.
func Parse(name, text string) (*Profile, error) {
	text = strings.TrimPrefix(text, "\ufeff") // Some editors begin a file with this mark.
	p := new(Profile)
	if err := p.decode(name, text); err != nil {
		return nil, err
	}
	if base := p.Base.String(); base != "" {
		// Decoding over the base replaces its lists, and adds to its tables.
		var err error
		p, err = Load(base)
		if err != nil {
			return nil, err
		}
		if err := p.decode(name, text); err != nil {
			return nil, err
		}
	}
	if len(p.Speeds) == 0 {
		return nil, fmt.Errorf("%s: the profile opens no way; give it a table such as [speeds.highway], or a base", name)
	}
	p.name = name
	p.listKeys()
	return p, nil
}

func (p *Profile) decode(name, text string) error {
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(p)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := unknown.Errors[0]
		line, _ := first.Position()
		return fmt.Errorf("%s:%d: a profile has no setting %q", name, line, strings.Join(first.Key(), "."))
	}
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := bad.Position()
		return fmt.Errorf("%s:%d: %s", name, line, strings.TrimPrefix(bad.Error(), "toml: "))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
