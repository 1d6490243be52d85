<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-coordinator</artifactId>
  <description>Plans a load, splits and routes its rows, and decides its outcome</description>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-format</artifactId>
    </dependency>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-codec</artifactId>
    </dependency>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-dictionary</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
