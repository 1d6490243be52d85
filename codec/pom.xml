<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-codec</artifactId>
  <description>How a task describes its input, for the coordinator that writes it and the worker that reads it</description>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-format</artifactId>
    </dependency>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-protocol</artifactId>
    </dependency>
  </dependencies>
</project>
