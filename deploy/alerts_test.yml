# Scenarios for the rules that join series. Run: promtool test rules deploy/alerts_test.yml
rule_files: [alerts.yml]
tests:
  - name: a drifting model alerts, unless its ladder is young
    interval: 5m
    input_series:
      - {series: 'skillserver_ladder_log_loss{ladder="drifting"}', values: 0.6x288 0.69x36}
      - {series: 'skillserver_ladder_log_loss{ladder="young"}', values: 0.6x288 0.69x36}
      - {series: 'skillserver_ladder_log_loss{ladder="even"}', values: 0.69x325}
      - {series: 'skillserver_ladder_scored_results{ladder="drifting"}', values: 9000x325}
      - {series: 'skillserver_ladder_scored_results{ladder="young"}', values: 90x325}
      - {series: 'skillserver_ladder_scored_results{ladder="even"}', values: 9000x325}
    alert_rule_test:
      - {alertname: SkillserverModelWorseThanCoin, eval_time: 27h}
      - alertname: SkillserverModelFitsWorse
        eval_time: 27h
        exp_alerts:
          - exp_labels: {ladder: drifting, severity: warning}
            exp_annotations: {summary: Ladder drifting predicts worse than it has this week.}

  - name: a stalled queue alerts once, and a server that has just started does not cause it
    interval: 1m
    input_series:
      - {series: 'skillserver_queue_waiting_tickets{queue="stalled",instance="a"}', values: 80x10}
      - {series: 'skillserver_queue_waiting_tickets{queue="stalled",instance="b"}', values: 80x10}
      - {series: 'skillserver_queue_waiting_tickets{queue="busy",instance="a"}', values: 80x10}
      - {series: 'skillserver_queue_recent_matched_tickets{queue="stalled",instance="a"}', values: 0x10}
      - {series: 'skillserver_queue_recent_matched_tickets{queue="busy",instance="a"}', values: 900x10}
      - {series: 'skillserver_queue_recent_matched_tickets{queue="busy",instance="b"}', values: 0x10}
    alert_rule_test:
      - alertname: SkillserverQueueStalled
        eval_time: 10m
        exp_alerts:
          - exp_labels: {queue: stalled, severity: page}
            exp_annotations: {summary: Queue stalled has 80 tickets and makes no matches.}
