package form

import (
	"reflect"

	"github.com/google/jsonschema-go/jsonschema"
)

// Schema describes the documents that Read takes as a T, for editors. It checks keys and shapes;
// it leaves the values of scalars to Read, because YAML types them by their looks: 010006 as a number.
func Schema[T any](scalars Scalars) *jsonschema.Schema {
	return scalars.schema(reflect.TypeFor[T](), key{})
}

// valueOf returns the T of a Field[T].
func valueOf(field reflect.Type) reflect.Type { return field.Field(0).Type }

func either(forms ...*jsonschema.Schema) *jsonschema.Schema { return &jsonschema.Schema{AnyOf: forms} }

func (s Scalars) schema(t reflect.Type, k key) *jsonschema.Schema {
	nothing := &jsonschema.Schema{Type: "null"}
	_, isMap := reflect.Zero(t).Interface().(interface{ isMap() })
	switch scalar := s.find(t); {
	case scalar != nil:
		out := &jsonschema.Schema{Types: []string{"string", "number"}}
		for _, name := range scalar.names {
			out.Examples = append(out.Examples, name)
		}
		return out
	case isMap:
		value := s.schema(valueOf(t.Elem().Field(1).Type), k)
		return either(&jsonschema.Schema{Type: "object", AdditionalProperties: value}, &jsonschema.Schema{Type: "array"}, nothing)
	case t.Kind() == reflect.Slice:
		item := valueOf(t.Elem())
		list := &jsonschema.Schema{Types: []string{"array", "null"}, Items: s.schema(item, k)}
		if item.Kind() == reflect.Struct && s.find(item) == nil {
			list.Types = append(list.Types, "object") // to spell out a lone mapping would double the schema at each level
			return list
		}
		return either(list, s.schema(item, k))
	case t.Kind() == reflect.Struct:
		return s.objectSchema(t)
	case t.Kind() == reflect.Bool:
		return &jsonschema.Schema{Type: "boolean"}
	case t.Kind() == reflect.String:
		return &jsonschema.Schema{Types: []string{"string", "number", "boolean"}}
	}
	lo, hi := bounds(k)
	return either(&jsonschema.Schema{Type: "integer", Minimum: new(float64(lo)), Maximum: new(float64(hi))},
		&jsonschema.Schema{Type: "string", Pattern: "^(0[xX][0-9a-fA-F]+|[0-9]+)$"})
}

func (s Scalars) objectSchema(t reflect.Type) *jsonschema.Schema {
	object := &jsonschema.Schema{Type: "object", Properties: map[string]*jsonschema.Schema{},
		PatternProperties:    map[string]*jsonschema.Schema{"^(x-.*|<<)$": {}},
		AdditionalProperties: &jsonschema.Schema{Not: &jsonschema.Schema{}}}
	whole := object
	for _, k := range keysOf(t) {
		value := valueOf(t.FieldByIndex(k.index).Type)
		object.Properties[k.name] = s.schema(value, k)
		object.Properties[k.name].Description = k.tag.Get("doc")
		if object.PropertyOrder = append(object.PropertyOrder, k.name); k.required {
			object.Required = append(object.Required, k.name)
		}
		if k.short {
			whole = either(object, s.schema(value, k))
		}
	}
	return whole
}
