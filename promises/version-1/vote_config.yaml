version: 1
vote_framework:
  max_concurrent_votes_per_team: 1
  types:
    eject:
      enabled: true
      on_pass: kick
      audience: team
      threshold: { fraction: [3, 5] }
      duration_secs: 31
      cooldown_secs: 32
      min_game_time_secs: 33
      max_game_time_secs: 3400
      max_per_player_per_game: 5
      confirmation_dialog: false
      require_reason: false
      premade_consolidation: false
      protect_last_player: true
      army_value_protection_pct: 36
      team_games_only: true
