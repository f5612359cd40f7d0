package build

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Typed returns a function that calls describe, which takes the user's own type
// of state and a builder. It returns the problem if describe does not fit.
func Typed(describe any) func(state, builder any) (problem string) {
	f := reflect.ValueOf(describe)
	return func(state, builder any) string {
		s, b := reflect.ValueOf(state), reflect.ValueOf(builder)
		switch {
		case f.Kind() != reflect.Func || f.Type().NumIn() != 2 || f.Type().In(1) != b.Type() || f.Type().NumOut() > 0:
			return fmt.Sprintf("Typed takes a func(state %T, s %T), not %T", state, builder, describe)
		case f.IsNil():
			return "the function given to Typed is nil"
		case !s.IsValid() || !s.Type().AssignableTo(f.Type().In(0)):
			return fmt.Sprintf("it has the type %T, but the function given to Typed takes %v", state, f.Type().In(0))
		}
		f.Call([]reflect.Value{s, b})
		return ""
	}
}

// Identity writes a state with its type and all its fields, as in "cell(x=1,y=2)".
// Unlike a name, it owes nothing to a String method, which may leave fields out.
func Identity(state any) string {
	if state == nil {
		return "nil"
	}
	return identity(state, fieldsOf(reflect.TypeOf(state)))
}

func identity(state any, fields []field) string {
	value := reflect.ValueOf(state)
	parts := make([]string, len(fields))
	for i, f := range fields {
		switch part := f.in(value); {
		case f.isNumbered():
			parts[i] = f.variable().Format(f.number(value))
		case part.Kind() == reflect.String:
			parts[i] = part.String()
		case part.Kind() == reflect.Pointer:
			parts[i] = "0x" + strconv.FormatUint(uint64(part.Pointer()), 16)
		case part.CanFloat():
			// Adding 0 makes one text of -0 and 0, which are one state.
			parts[i] = strconv.FormatFloat(part.Float()+0, 'g', -1, part.Type().Bits())
		default:
			parts[i] = fmt.Sprint(part)
		}
		if len(f.path) > 0 {
			parts[i] = f.name + "=" + parts[i]
		}
	}
	name, _, _ := strings.Cut(cmp.Or(value.Type().Name(), value.Kind().String()), "[")
	return name + "(" + strings.Join(parts, ",") + ")"
}

// identities returns the Identity of each of the states in turn.
func identities(states []any) func(state int) string {
	fields := map[reflect.Type][]field{}
	return func(s int) string {
		t := reflect.TypeOf(states[s])
		if _, known := fields[t]; !known {
			fields[t] = fieldsOf(t)
		}
		return identity(states[s], fields[t])
	}
}
