"""A numba pipeline that makes the same kernels in less than half the time.

Left alone, numba optimises each step and generates its machine code, only to inline it and do both
again. It does so once more for each constant argument, and at each call it spells a state out as
hundreds of scalars. Here a step is only translated, once, and a state is passed by address.

This rests on numba's private names, so jit.py uses it only with the releases that were tested.
"""

import gc
import inspect
import operator
import zlib
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import cgutils, codegen, compiler, config, cpu, imputils, typing
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_cast, lower_getattr_generic, models, register_model

# These look for what no kernel has, such as `with`, `literally` and array expressions.
_IDLE_PASSES = {
    "WithLifting",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "NopythonRewrites",
}
_FOR_CLOSURES = {"InlineClosureLikes", "MakeFunctionToJitFunction"}


class Address(types.Type):
    """Of a named tuple that outlives the call. Once the steps are inlined, LLVM takes it apart."""

    def __init__(self, state: Any) -> None:
        self.state = state
        super().__init__(f"&{state}")

    @property
    def key(self) -> Any:
        return self.state

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"State{zlib.crc32(self.name.encode())}", ()  # in full it runs to kilobytes

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return typing.context.Conversion.safe if other == self.state else None


@register_model(Address)
class _AddressModel(models.PrimitiveModel):
    def __init__(self, manager: Any, address: Address) -> None:
        fields = manager.lookup(address.state).get_value_type()
        super().__init__(manager, address, fields.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Address

    def generic_resolve(self, address: Address, name: str) -> Any:
        return dict(zip(address.state.fields, address.state, strict=True)).get(name)


@lower_getattr_generic(Address)
def _field(context: Any, builder: Any, address: Address, value: Any, name: str) -> Any:
    index = address.state.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, value, 0, index))
    return imputils.impl_ret_borrowed(context, builder, address.state[index], field)


@lower_cast(types.BaseNamedTuple, Address)
def _address_of(context: Any, builder: Any, state: Any, address: Address, value: Any) -> Any:
    return cgutils.alloca_once_value(builder, value)


def _element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The address of `array[i, ...]`, in half of the instructions that numba spends on it."""
    (array, index), manager = signature.args[:2], context.data_model_manager
    shape, data = (manager[array].get(builder, args[0], name) for name in ("shape", "data"))
    single, offset = isinstance(index, types.Integer), None
    for axis, kind in enumerate([index] if single else index):
        at = args[1] if single else builder.extract_value(args[1], axis)
        at, length = context.cast(builder, at, kind, types.intp), builder.extract_value(shape, axis)
        if kind.signed:
            at = builder.select(cgutils.is_neg_int(builder, at), builder.add(at, length), at)
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, at, length, axis)
        offset = at if offset is None else builder.add(builder.mul(offset, length), at)
    return builder.gep(data, [offset])


def _is_element(array: Any, index: Any) -> bool:
    indices = list(index) if isinstance(index, types.BaseTuple) else [index]
    return (
        type(array) is types.Array
        and (array.layout, array.aligned, array.ndim) == ("C", True, len(indices))
        and isinstance(array.dtype, types.Number | types.Boolean)
        and all(isinstance(kind, types.Integer) for kind in indices)
    )


class _Context(cpu.CPUContext):
    def get_function(self, function: Any, signature: Any, *more: Any, **options: Any) -> Any:
        def get(builder: Any, args: Any, loc: Any = None) -> Any:
            address = _element(self, builder, signature, args)
            return self.unpack_value(builder, signature.args[0].dtype, address)

        def put(builder: Any, args: Any, loc: Any = None) -> None:
            array, _, given = signature.args
            value = self.cast(builder, args[2], given, array.dtype)
            self.pack_value(builder, array.dtype, value, _element(self, builder, signature, args))

        key = function.typing_key if isinstance(function, types.Function) else function
        if key in (operator.getitem, operator.setitem) and _is_element(*signature.args[:2]):
            return get if key is operator.getitem else put
        return super().get_function(function, signature, *more, **options)


class _KernelCode(codegen.JITCodeLibrary):
    is_hot = False  # or else it counts references, and its loops are left as they are written

    def _optimize_final_module(self) -> None:
        if not self.is_hot:  # counts cancel best when all is inlined and nothing else has changed
            passes, builder = self._codegen._module_pass_manager(opt=0, cost="cheap")
            passes.run(self._final_module, builder)
        tuning = binding.create_pipeline_tuning_options(min(config.OPT, 3 if self.is_hot else 2))
        tuning.loop_vectorization = tuning.loop_unrolling = self.is_hot
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy up: the optimiser sees it all once the steps are inlined."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN7cpython") and function.blocks:  # it unpacks arguments
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)


class _StepCode(_KernelCode):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(compiler.Compiler):
    code = _KernelCode

    def define_pipelines(self) -> Any:
        (pipeline,), constants = super().define_pipelines(), self.state.func_id.code.co_consts
        idle = _IDLE_PASSES if any(map(inspect.iscode, constants)) else _IDLE_PASSES | _FOR_CLOSURES
        pipeline.passes = [entry for entry in pipeline.passes if entry[0].__name__ not in idle]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.targetctx.__class__ = _Context  # it is this compilation's own copy
        state.library = self.code(state.targetctx.codegen(), function.__qualname__)
        state.library.is_hot = not state.flags.nrt
        state.library.enable_object_caching()
        state.locals = {
            name: Address(kind)
            for name, kind in zip(inspect.signature(function).parameters, state.args, strict=True)
            if isinstance(kind, types.BaseNamedTuple) and len(kind.types) > 2  # a pair is small
        }
        collecting = gc.isenabled()
        gc.disable()  # it would spend a tenth of the time on objects that are all still in use
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class StepCompiler(KernelCompiler):
    code = _StepCode

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        key = object().__sizeof__  # numba files a function under its entry point: any new built-in
        result.target_context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


def share_signatures(dispatcher: Any) -> None:
    """Let one compilation serve the calls that differ only in constants and widths of `int`."""
    usual, parameters = dispatcher.get_call_template, dispatcher.py_func.__annotations__
    names = dispatcher.py_func.__code__.co_varnames

    def widened(name: str, kind: Any) -> Any:
        kind = types.unliteral(kind)
        signed = isinstance(kind, types.Integer) and kind.signed
        return types.int64 if signed and parameters.get(name) is int else kind

    def get_call_template(args: Any, keywords: Any) -> Any:
        template, *rest = usual(tuple(map(widened, names, args)), keywords)
        template.cases = [case for case in template.cases if case.args == tuple(rest[1])]
        return template, *rest

    dispatcher.get_call_template = get_call_template
