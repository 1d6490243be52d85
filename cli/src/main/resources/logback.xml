<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%date{ISO8601} %-5level [%thread] %logger{0}: %message%n</pattern>
    </encoder>
  </appender>
  <logger name="io.paraload" level="${PARALOAD_LOG:-info}"/>
  <root level="${PARALOAD_LOG:-warn}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
