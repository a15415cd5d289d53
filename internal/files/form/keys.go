package form

import "reflect"

// Key is one that a Setting may name.
type Key struct {
	Path string
	List bool
}

// Keys returns those of the struct T, and of the mappings in it.
func Keys[T any](scalars Scalars) []Key { return scalars.keys(reflect.TypeFor[T](), "") }

func (s Scalars) keys(t reflect.Type, prefix string) (all []Key) {
	for _, k := range keysOf(t) {
		value := valueOf(t.FieldByIndex(k.index).Type)
		nested := s.find(value) == nil
		if all = append(all, Key{prefix + k.name, nested && value.Kind() == reflect.Slice}); nested && value.Kind() == reflect.Struct {
			all = append(all, s.keys(value, prefix+k.name+".")...)
		}
	}
	return all
}
