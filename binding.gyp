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
        "native/base/addon.cc",
        "native/base/processes/calls.cc",
        "native/base/processes/exit_kqueue.cc",
        "native/base/processes/kill_all.cc",
        "native/base/processes/recent_pids.cc",
        "native/base/processes/table_bsd.cc",
        "native/base/processes/table_darwin.cc",
        "native/base/processes/table_freebsd.cc",
        "native/base/processes/table_linux.cc",
        "native/base/processes/table_netbsd.cc",
        "native/base/processes/table_no_procfs.cc",
        "native/base/processes/table_openbsd.cc",
        "native/base/processes/tree.cc",
        "native/base/processes/tree_linux.cc",
        "native/escapes/attributes.cc",
        "native/escapes/private_modes.cc",
        "native/escapes/scanner.cc",
        "native/escapes/screen_modes.cc",
        "native/escapes/skim.cc",
        "native/escapes/used_rows.cc",
        "native/guard/calls.cc",
        "native/guard/child_turn.cc",
        "native/guard/copies.cc",
        "native/guard/guarded_terminal.cc",
        "native/guard/libraries_darwin.cc",
        "native/guard/libraries_elf.cc",
        "native/guard/poll_thread.cc",
        "native/guard/raw_mode_calls.cc",
        "native/guard/registry.cc",
        "native/guard/screen_state.cc",
        "native/guard/signal_handlers.cc",
        "native/guard/termios_state.cc",
        "native/launch/calls.cc",
        "native/launch/helper_calls.cc",
        "native/node/exit_reset.cc",
        "native/node/raw_mode.cc",
        "native/protect/calls.cc",
        "native/termios/calls.cc",
        "native/termios/constants.cc",
        "native/termios/device.cc",
        "native/termios/packed.cc",
        "native/termios/packed_bsd.cc",
        "native/termios/packed_linux.cc",
        "native/termios/pty.cc",
        "native/testing/calls.cc",
        "native/testing/sleep_time.cc"
      ]
    },
    {
      "target_name": "ttysig-supervisor",
      "type": "executable",
      "sources": [
        "native/base/processes/exit_kqueue.cc",
        "native/base/processes/kill_all.cc",
        "native/base/processes/recent_pids.cc",
        "native/base/processes/table_bsd.cc",
        "native/base/processes/table_darwin.cc",
        "native/base/processes/table_freebsd.cc",
        "native/base/processes/table_linux.cc",
        "native/base/processes/table_netbsd.cc",
        "native/base/processes/table_no_procfs.cc",
        "native/base/processes/table_openbsd.cc",
        "native/testing/supervisor/foreground_recorder.cc",
        "native/testing/supervisor/job.cc",
        "native/testing/supervisor/main.cc",
        "native/testing/supervisor/program.cc",
        "native/testing/supervisor/reaper.cc",
        "native/testing/supervisor/recorder_link.cc",
        "native/testing/supervisor/relay.cc",
        "native/testing/supervisor/signal_recorder.cc",
        "native/testing/supervisor/start_job.cc",
        "native/testing/supervisor/system_bsd.cc",
        "native/testing/supervisor/system_linux.cc",
        "native/testing/supervisor/tracer_link.cc",
        "native/testing/supervisor/tracer_linux.cc"
      ],
      "conditions": [
        [
          "OS == 'linux'",
          {
            "ldflags": [
              "<!@(sh native/base/static-flag.sh)"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "ttysig-launcher",
      "type": "executable",
      "sources": [
        "native/base/processes/exit_kqueue.cc",
        "native/base/processes/recent_pids.cc",
        "native/base/processes/table_bsd.cc",
        "native/base/processes/table_darwin.cc",
        "native/base/processes/table_freebsd.cc",
        "native/base/processes/table_linux.cc",
        "native/base/processes/table_netbsd.cc",
        "native/base/processes/table_no_procfs.cc",
        "native/base/processes/table_openbsd.cc",
        "native/base/processes/tree.cc",
        "native/base/processes/tree_linux.cc",
        "native/launch/helper/main.cc",
        "native/launch/helper/watchdog.cc"
      ],
      "conditions": [
        [
          "OS == 'linux'",
          {
            "ldflags": [
              "<!@(sh native/base/static-flag.sh)"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "ttysig-probe-helper",
      "type": "executable",
      "sources": [
        "native/cli/probe_helper.cc"
      ]
    }
  ]
}
