{
  "target_defaults": {
    "cflags_cc": [
      "-std=gnu++17",
      "-Wall",
      "-Wextra",
      "-Wunused-parameter",
      "-fvisibility=hidden"
    ],
    "xcode_settings": {
      "CLANG_CXX_LANGUAGE_STANDARD": "gnu++17",
      "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
      "MACOSX_DEPLOYMENT_TARGET": "11.0",
      "WARNING_CFLAGS": [
        "-Wall",
        "-Wextra"
      ]
    },
    "conditions": [
      [
        "OS == 'linux'",
        {
          "ldflags": [
            "-Wl,--as-needed"
          ]
        }
      ]
    ]
  },
  "targets": [
    {
      "target_name": "ttysig",
      "include_dirs": [
        "<!(node -p \"require('node-addon-api').include_dir\")"
      ],
      "defines": [
        "TTYSIG_VERSION=\"<!(node -p \"require('./package.json').version\")\"",
        "NAPI_VERSION=8",
        "NAPI_DISABLE_CPP_EXCEPTIONS",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"
      ],
      "sources": [
        "native/addon/addon.cc",
        "native/addon/constants.cc",
        "native/addon/copy_calls.cc",
        "native/addon/device.cc",
        "native/addon/guard/children.cc",
        "native/addon/guard/display.cc",
        "native/addon/guard/guard_calls.cc",
        "native/addon/guard/handlers.cc",
        "native/addon/guard/line.cc",
        "native/addon/guard/raw_mode.cc",
        "native/addon/guard/registry.cc",
        "native/addon/guard/stream_calls.cc",
        "native/addon/guard/terminal.cc",
        "native/addon/guard/watcher.cc",
        "native/addon/guard/write_back.cc",
        "native/addon/launch/helper_calls.cc",
        "native/addon/launch/launcher_calls.cc",
        "native/addon/modes.cc",
        "native/addon/modes_bsd.cc",
        "native/addon/modes_linux.cc",
        "native/addon/process_calls.cc",
        "native/addon/process_facts_bsd.cc",
        "native/addon/process_facts_linux.cc",
        "native/addon/pty.cc",
        "native/addon/screen/attributes.cc",
        "native/addon/screen/footprint.cc",
        "native/addon/screen/scanner.cc",
        "native/addon/screen/screen_modes.cc",
        "native/addon/screen/skim.cc",
        "native/addon/screen/switches.cc",
        "native/addon/supervisor_calls.cc",
        "native/addon/terminal_calls.cc",
        "native/common/newcomers.cc",
        "native/common/processes_blind.cc",
        "native/common/processes_bsd.cc",
        "native/common/processes_darwin.cc",
        "native/common/processes_kqueue.cc",
        "native/common/processes_linux.cc",
        "native/common/session.cc"
      ]
    },
    {
      "target_name": "ttysig-supervisor",
      "type": "executable",
      "sources": [
        "native/common/newcomers.cc",
        "native/common/processes_blind.cc",
        "native/common/processes_bsd.cc",
        "native/common/processes_darwin.cc",
        "native/common/processes_kqueue.cc",
        "native/common/processes_linux.cc",
        "native/common/session.cc",
        "native/supervisor/channel.cc",
        "native/supervisor/job.cc",
        "native/supervisor/launch.cc",
        "native/supervisor/main.cc",
        "native/supervisor/observer.cc",
        "native/supervisor/program.cc",
        "native/supervisor/reaper.cc",
        "native/supervisor/relay.cc",
        "native/supervisor/system_bsd.cc",
        "native/supervisor/system_linux.cc",
        "native/supervisor/trace.cc",
        "native/supervisor/tracer_bsd.cc",
        "native/supervisor/tracer_linux.cc",
        "native/supervisor/visitor.cc",
        "native/supervisor/witness.cc"
      ],
      "conditions": [
        [
          "OS == 'linux'",
          {
            "ldflags": [
              "<!@(sh native/static-flag.sh)"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "ttysig-launcher",
      "type": "executable",
      "sources": [
        "native/common/newcomers.cc",
        "native/common/processes_blind.cc",
        "native/common/processes_bsd.cc",
        "native/common/processes_darwin.cc",
        "native/common/processes_kqueue.cc",
        "native/common/processes_linux.cc",
        "native/launcher/keeper.cc",
        "native/launcher/main.cc"
      ],
      "conditions": [
        [
          "OS == 'linux'",
          {
            "ldflags": [
              "<!@(sh native/static-flag.sh)"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "ttysig-puppet",
      "type": "executable",
      "sources": [
        "native/puppet/main.cc"
      ]
    }
  ]
}
