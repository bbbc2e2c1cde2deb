"""The name of every rule of the kernel, read off its files."""

import importlib
import pkgutil

import hardsched.kernel.rules

_FILES = [each.name for each in pkgutil.iter_modules(hardsched.kernel.rules.__path__) if not each.ispkg]
MODULES = [importlib.import_module(f"hardsched.kernel.rules.{name}") for name in _FILES]
ALL_RULES = [module.RULE for module in MODULES]
BOUNDS = [module.RULE for module in MODULES if hasattr(module, "bound")]
