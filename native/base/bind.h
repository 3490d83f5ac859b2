// Exposes plain C++ functions to JavaScript. Each argument is checked against the parameter's
// type first, so no call can crash the process. A failed system call returns a negative errno;
// the error objects are made in TypeScript.
#pragma once

#include <napi.h>

#include <cerrno>
#include <climits>
#include <string>
#include <tuple>
#include <vector>

#include "../termios/packed.h"

namespace ttysig {
namespace binding {

inline bool read(napi_env env, napi_value value, int& out) {
  double number;
  if (napi_get_value_double(env, value, &number) != napi_ok) return false;
  if (!(number >= INT_MIN && number <= INT_MAX)) return false;
  out = static_cast<int>(number);
  return out == number;
}

inline bool read(napi_env env, napi_value value, bool& out) {
  return napi_get_value_bool(env, value, &out) == napi_ok;
}

inline bool read(napi_env env, napi_value value, std::string& out) {
  const Napi::Value text(env, value);
  if (!text.IsString()) return false;
  out = text.As<Napi::String>().Utf8Value();
  return true;
}

inline bool readArray(napi_env env, napi_value value, napi_typedarray_type wanted, void*& data,
                      size_t& length) {
  napi_typedarray_type type;
  return napi_get_typedarray_info(env, value, &type, &length, &data, nullptr, nullptr) == napi_ok &&
         type == wanted;
}

inline bool read(napi_env env, napi_value value, Termios*& out) {
  size_t length;
  void* data;
  if (!readArray(env, value, napi_uint32_array, data, length)) return false;
  out = static_cast<Termios*>(data);
  return length == Termios::kSize && data != nullptr;
}

inline bool read(napi_env env, napi_value value, RawMode& out) {
  int number;
  if (!read(env, value, number) || number < 0 || number > static_cast<int>(RawMode::kIo)) {
    return false;
  }
  out = static_cast<RawMode>(number);
  return true;
}

// The bytes of a Uint8Array, for the length of the call.
inline bool read(napi_env env, napi_value value, std::string_view& out) {
  size_t length;
  void* data;
  if (!readArray(env, value, napi_uint8_array, data, length)) return false;
  out = {static_cast<const char*>(data), length};
  return true;
}

// A last parameter of this type receives the environment, and no argument.
inline bool read(napi_env env, napi_value, napi_env& out) {
  out = env;
  return true;
}

template <typename Result>
Napi::Value toValue(napi_env env, const Result& result) {
  return Napi::Value::From(env, result);
}

// Napi::Value::From would make a double of it first.
inline Napi::Value toValue(napi_env env, int result) {
  napi_value value = nullptr;
  napi_create_int32(env, result, &value);
  return Napi::Value(env, value);
}

template <typename Result, typename... Parameters>
Napi::Value call(Result (*function)(Parameters...), const Napi::CallbackInfo& info) {
  std::tuple<std::decay_t<Parameters>...> arguments;
  [[maybe_unused]] size_t index = 0;
  const auto readEach = [&](auto&... out) { return (read(info.Env(), info[index++], out) && ...); };
  if (!std::apply(readEach, arguments)) {
    Napi::TypeError error =
        Napi::TypeError::New(info.Env(), std::string("Wrong arguments to the ttysig addon's ") +
                                             static_cast<const char*>(info.Data()));
    error.Set("code", "ERR_INVALID_ARG_TYPE");
    error.ThrowAsJavaScriptException();
    return {};
  }
  if constexpr (std::is_void_v<Result>) {
    return std::apply(function, arguments), info.Env().Undefined();
  } else {
    return toValue(info.Env(), std::apply(function, arguments));
  }
}

template <auto Function>
Napi::Value entry(const Napi::CallbackInfo& info) {
  return call(Function, info);
}

}  // namespace binding

struct Call {
  const char* name;
  Napi::Function (*make)(Napi::Env, const char* name);
};

template <auto Function>
constexpr Call callNamed(const char* name) {
  return {name, [](Napi::Env env, const char* name) {
            return Napi::Function::New<binding::entry<Function>>(env, name,
                                                                 const_cast<char*>(name));
          }};
}

// A call with its function's name.
#define CALL(function) callNamed<function>(#function)

// Each file defines one of these, and the addon exports the calls of all.
struct Exports {
  Exports(std::initializer_list<Call> calls) { all().insert(all().end(), calls); }
  static std::vector<Call>& all();
};

template <typename... Values>
Napi::Value tuple(napi_env env, const Values&... values) {
  Napi::Array array = Napi::Array::New(env, sizeof...(values));
  uint32_t index = 0;
  (array.Set(index++, values), ...);
  return array;
}

inline Napi::Value failure(napi_env env, int error = errno) {
  return Napi::Number::New(env, -error);
}

// Runs `work` off the event loop, and resolves a promise with the int that it returns.
template <typename Work>
Napi::Value inThreadPool(napi_env env, Work work) {
  struct Task {
    Work work;
    int result = 0;
    napi_deferred deferred = nullptr;
    napi_async_work handle = nullptr;
  };
  Task* task = new Task{std::move(work)};
  const auto execute = [](napi_env, void* data) {
    Task* self = static_cast<Task*>(data);
    self->result = self->work();
  };
  // Not Napi::AsyncWorker, which aborts the process if its worker thread was terminated meanwhile.
  const auto complete = [](napi_env env, napi_status, void* data) {
    Task* self = static_cast<Task*>(data);
    napi_value result;
    if (napi_create_int32(env, self->result, &result) == napi_ok) {
      napi_resolve_deferred(env, self->deferred, result);
    }
    napi_delete_async_work(env, self->handle);
    delete self;
  };
  napi_value promise = nullptr;
  if (napi_create_promise(env, &task->deferred, &promise) != napi_ok ||
      napi_create_async_work(env, nullptr, Napi::String::New(env, "ttysig"), execute, complete,
                             task, &task->handle) != napi_ok) {
    delete task;
    return {};
  }
  napi_queue_async_work(env, task->handle);
  return Napi::Value(env, promise);
}

}  // namespace ttysig
