"""Private: the directive enumerator, in pure Python."""

from native_engine.engine import NativeEngine

ENGINE = NativeEngine()
