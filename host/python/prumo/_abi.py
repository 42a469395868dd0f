"""The structs of prumo.h and abi.h, as far as the package uses them. C has their comments."""

from ctypes import (CFUNCTYPE, POINTER, Structure, c_char, c_char_p, c_double, c_int, c_int32,
                    c_size_t, c_uint, c_uint8, c_uint32, c_uint64, c_void_p, sizeof)
from typing import Any, Iterable

# ---- prumo.h

RUN_BAD_INPUT, RUN_FAILED = 2, 3
JOB_VALIDATE, JOB_DECIMAL_COMMA = 1, 4
AS_TEXT, AS_HTML = 0, 1


class Sized(Structure):
    """A struct that starts with its own size."""

    def __init__(self, *values: Any, **fields: Any) -> None:
        super().__init__(sizeof(self), *values, **fields)


def array(kind: Any, items: Iterable[Any]) -> Any:
    """With one more item of zeros, which ends a list of pointers."""
    listed = list(items)
    return (kind * (len(listed) + 1))(*listed)


LOG = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
PROGRESS = CFUNCTYPE(None, c_void_p, c_char_p, c_double, c_double)
STOP = CFUNCTYPE(c_int, c_void_p)
FUNCTION = CFUNCTYPE(c_int, c_void_p, c_size_t, c_size_t, c_void_p, c_void_p)


class SessionOptions(Sized):
    _fields_ = [("size", c_size_t), ("prefix", c_char_p), ("threads", c_size_t),
                ("plugin_folders", POINTER(c_char_p)), ("user", c_void_p), ("log", LOG),
                ("progress", PROGRESS), ("stop", STOP), ("allow_commands", c_int)]


class Function(Sized):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("least_arguments", c_size_t),
                ("most_arguments", c_size_t), ("argument_units", POINTER(c_char_p)),
                ("unit", c_char_p), ("user", c_void_p), ("evaluate", FUNCTION)]


class Guests(Sized):
    _fields_ = [("size", c_size_t), ("functions", POINTER(c_void_p)),
                ("plugins", POINTER(c_void_p)), ("version", c_char_p), ("least_batch", c_size_t)]


class Job(Sized):
    _fields_ = [("size", c_size_t), ("path", c_char_p), ("text", c_char_p),
                ("settings", POINTER(c_char_p)), ("out", c_char_p), ("flags", c_uint),
                ("write", c_void_p), ("guests", POINTER(Guests)), ("language", c_char_p)]


# ---- abi.h: every plugin

OK, FAILED, ABORTED, UNSUPPORTED = 0, 2, 3, 4
KIND_MODEL, KIND_CODE, KIND_DISTRIBUTION = 2, 3, 4
TRAIT_COSTLY = 32
OPTION_FLAG, OPTION_NUMBER, OPTION_TEXT, OPTION_INPUT = 0, 2, 3, 4
NAME_PROPERTY, NAME_EFFECT, NAME_ACTION = 0, 1, 2
OUTPUT_SUMMARY, OUTPUT_HIDDEN = 0, 2


def call(*arguments: Any) -> Any:
    """A function from a context or an instance, and these, to a status."""
    return CFUNCTYPE(c_int32, c_void_p, *arguments)


class Column(Structure):
    _fields_ = [("values", c_void_p), ("step", c_size_t)]


class Option(Structure):
    _fields_ = [("name", c_char_p), ("type", c_uint32), ("required", c_uint32), ("unit", c_char_p),
                ("fallback", c_char_p), ("choices", c_char_p), ("min", c_double), ("max", c_double),
                ("help", c_char_p)]


class Input(Structure):
    _fields_ = [("index", c_uint32), ("varies", c_uint32), ("value", c_double)]


class Host(Sized):
    _fields_ = [("size", c_size_t), ("context", c_void_p),
                ("node_type", c_void_p), ("node_count", c_void_p), ("node_item", c_void_p),
                ("node_key", c_void_p), ("node_child", CFUNCTYPE(c_void_p, c_void_p, c_char_p)),
                ("node_text", CFUNCTYPE(c_char_p, c_void_p)),
                ("read_number", call(c_void_p, c_char_p, c_void_p, POINTER(c_double))),
                ("read_input", call(c_void_p, c_char_p, c_void_p, POINTER(Input))),
                ("read_rows", c_void_p), ("warn", c_void_p), ("progress", c_void_p),
                ("thread_count", c_uint32), ("parallel_for", c_void_p),
                ("extension", CFUNCTYPE(c_void_p, c_void_p, c_char_p))]


CREATE = CFUNCTYPE(c_int32, POINTER(Host), c_void_p, POINTER(c_void_p), c_void_p)
RELEASE = CFUNCTYPE(None, c_void_p)
EXTENSION = CFUNCTYPE(c_void_p, c_char_p)


class Plugin(Sized):
    _fields_ = [("size", c_size_t), ("kind", c_uint32), ("traits", c_uint32), ("name", c_char_p),
                ("version", c_char_p), ("summary", c_char_p), ("limits", c_char_p),
                ("member_kinds", c_char_p), ("example", c_char_p), ("option_count", c_size_t),
                ("options", POINTER(Option)), ("create", CREATE), ("destroy", RELEASE),
                ("functions", c_void_p), ("extension", EXTENSION)]


# ---- abi.h: loads and members

ACTIONS = ("dead", "live", "wind", "snow")
COMBINATION_KINDS = ("ultimate", "characteristic", "frequent", "quasi-permanent", "permanent")
MEMBER_FLAGS = ("second_order", "cantilever", "plane", "sway", "simple_span")
FACES = ("bottom", "top", "side")
EFFECTS = ("axial", "shear", "moment", "lateral_shear", "lateral_moment", "torsion", "deflection",
           "lateral_deflection")
PROPERTIES = (
    "length", "width", "height", "diameter", "wall", "area", "inertia", "lateral_inertia",
    "section_modulus", "lateral_section_modulus", "buckling_length", "lateral_buckling_length",
    "analysis_stiffness", "displacement_limit", "elastic_modulus", "yield_strength",
    "tensile_strength", "concrete_strength", "concrete_class", "rebar_modulus", "cover",
    "aggregate_size", "vibrator_diameter", "stirrup_diameter", "stirrup_spacing", "stirrup_area",
    "bottom_bar_diameter", "top_bar_diameter", "bottom_bar_gap", "top_bar_gap", "bottom_layer_gap",
    "top_layer_gap", "skin_steel", "main_steel", "bar_spacing", "secondary_steel",
    "secondary_spacing", "anchorage_length")


class LoadCase(Structure):
    _fields_ = [("name", c_char_p), ("action", c_uint32)]


class Combination(Structure):
    _fields_ = [("name", c_char_p), ("kind", c_uint32), ("factors", POINTER(c_double))]


class MemberInfo(Sized):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("kind", c_char_p), ("group", c_char_p),
                ("flags", c_uint32), ("property_count", c_size_t),
                ("properties", POINTER(c_uint32))]


class Bars(Structure):
    _fields_ = [("face", c_uint32), ("area", Column), ("depth", Column), ("offset", Column),
                ("diameter", Column), ("count", Column)]


class Member(Sized):
    _fields_ = [("size", c_size_t), ("info", POINTER(MemberInfo)), ("property_count", c_size_t),
                ("properties", POINTER(Column)), ("bars_count", c_size_t), ("bars", POINTER(Bars)),
                ("station_count", c_size_t), ("effect_count", c_size_t),
                ("effects", POINTER(c_void_p))]


class Batch(Sized):
    _fields_ = [("size", c_size_t), ("count", c_size_t), ("sampled", c_uint32),
                ("reporting", c_uint32), ("combination_count", c_size_t),
                ("combinations", POINTER(Combination))]


# ---- abi.h: codes

class Check(Structure):
    _fields_ = [("id", c_uint32), ("name", c_char_p), ("clause", c_char_p), ("unit", c_char_p),
                ("combinations", c_uint32)]


class CheckResult(Structure):
    _fields_ = [("id", c_uint32), ("demand", c_void_p), ("capacity", c_void_p)]


COMBINE = call(POINTER(LoadCase), c_size_t, c_uint32, POINTER(c_void_p), POINTER(c_size_t),
               c_void_p)
LIST_CHECKS = call(POINTER(MemberInfo), POINTER(c_void_p), POINTER(c_size_t), c_void_p)
CHECK = call(POINTER(Batch), POINTER(Member), POINTER(CheckResult), c_size_t, c_void_p)
DERIVE = call(POINTER(Batch), POINTER(Member), c_uint32, c_void_p, c_void_p)


class Code(Sized):
    _fields_ = [("size", c_size_t), ("combine", COMBINE), ("list_checks", LIST_CHECKS),
                ("check", CHECK), ("derive", DERIVE)]


# ---- abi.h: models

class Output(Structure):
    _fields_ = [("name", c_char_p), ("unit", c_char_p), ("level", c_uint32),
                ("combinations", c_uint32)]


class ModelCheck(Structure):
    _fields_ = [("name", c_char_p), ("member", c_char_p), ("demand", c_uint32),
                ("capacity", c_uint32)]


class Description(Sized):
    _fields_ = [("size", c_size_t), ("output_count", c_size_t), ("outputs", POINTER(Output)),
                ("check_count", c_size_t), ("checks", POINTER(ModelCheck)),
                ("load_case_count", c_size_t), ("load_cases", POINTER(LoadCase)),
                ("member_count", c_size_t), ("members", POINTER(c_void_p)),
                ("batch_limit", c_size_t)]


class ModelCall(Sized):
    _fields_ = [("size", c_size_t), ("batch", POINTER(Batch)), ("inputs", POINTER(Column)),
                ("wanted_outputs", POINTER(c_uint8)), ("wanted_members", POINTER(c_uint8)),
                ("code_context", c_void_p), ("derive", c_void_p), ("outputs", POINTER(Column)),
                ("members", POINTER(c_void_p))]


DESCRIBE = CFUNCTYPE(c_void_p, c_void_p)
EVALUATE = call(POINTER(ModelCall), c_void_p)


class Model(Sized):
    _fields_ = [("size", c_size_t), ("describe", DESCRIBE), ("evaluate", EVALUATE)]


# ---- ext/

class Marginal(Sized):
    _fields_ = [("size", c_size_t), ("law", c_void_p), ("mean", c_double), ("std", c_double),
                ("shape", c_uint64)]


FIX = call(c_void_p, POINTER(Marginal), c_void_p)
TRANSFORM = CFUNCTYPE(None, c_void_p, c_size_t, c_void_p, c_void_p)


class Distribution(Sized):
    _fields_ = [("size", c_size_t), ("other_names", c_char_p), ("fix", FIX),
                ("transform", TRANSFORM), ("release", RELEASE), ("moment", c_void_p)]


class Name(Sized):
    _fields_ = [("size", c_size_t), ("number", c_uint32), ("name", c_char_p), ("unit", c_char_p)]


class Names(Sized):
    _fields_ = [("size", c_size_t),
                ("declare", call(c_uint32, c_char_p, c_char_p, POINTER(c_uint32))),
                ("declared", CFUNCTYPE(c_void_p, c_void_p, c_uint32, c_size_t))]


class Strengths(Sized):
    _fields_ = [("size", c_size_t), ("declare", call(c_uint32))]


class UncheckedList(Sized):
    _fields_ = [("size", c_size_t), ("context", c_void_p),
                ("add", CFUNCTYPE(None, c_void_p, c_char_p, c_char_p, c_char_p))]


LIST_UNCHECKED = call(POINTER(Batch), POINTER(Member), POINTER(UncheckedList), c_void_p)


class Unchecked(Sized):
    _fields_ = [("size", c_size_t), ("list", LIST_UNCHECKED)]


RESOLUTION = CFUNCTYPE(c_double, c_void_p)


class BlackBox(Sized):
    _fields_ = [("size", c_size_t), ("resolution", RESOLUTION)]


# One type for memory of any length, since ctypes is slow to make a type for each.
Memory = c_char * (1 << 46)
