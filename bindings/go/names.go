package requite

// #include <requite.h>
import "C"

// A Policy is a rule for whom to serve next and what to show.
type Policy struct {
	// Name is what calls take, such as "greedy".
	Name string
	// Class is the narrowest that it is in. Those of "fully-static" and "one-sided-static" make plans.
	Class string
}

// Policies lists all that the library has. Names never change, but their order may.
func Policies() (policies []Policy) {
	for i, name := range listed(func(i C.size_t) *C.char { return C.requite_policy_name(i) }) {
		policies = append(policies, Policy{name, C.GoString(C.requite_policy_class(C.size_t(i)))})
	}
	return policies
}

// Classes names the classes of policies, from the narrowest to the widest.
func Classes() []string {
	return listed(func(i C.size_t) *C.char { return C.requite_class_name(i) })
}

// BoundKinds names the kinds that [Market.Bound] takes.
func BoundKinds() []string {
	return listed(func(i C.size_t) *C.char { return C.requite_bound_name(i) })
}

func listed(nameAt func(C.size_t) *C.char) (names []string) {
	for name := nameAt(0); name != nil; name = nameAt(C.size_t(len(names))) {
		names = append(names, C.GoString(name))
	}
	return names
}
